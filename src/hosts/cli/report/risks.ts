// The sections on risk: the Greeks, the vega of each knot of a surface, and the ladder.
import { DAYS_A_YEAR } from '../../../base/dates/days.js';
import { PathwiseError } from '../../../base/errors.js';
import * as local from '../../../index.js';
import { nameOf } from '../../../jobs/greeks/expand.js';
import { read } from '../../../models/fields.js';
import type { Surface } from '../../../models/market/surface.js';
import { heatMapChart } from '../../charts/heat-map.js';
import { ladderChart } from '../../charts/index.js';
import { figure } from '../../charts/style.js';
import { timeLabel } from '../../charts/time.js';
import { scenariosTable, scenarioWarnings } from '../scenarios.js';
import { digits, error } from '../tables.js';
import { provenance, rerun } from './rerun.js';
import { type Item, only, type Section, type Subject } from './subject.js';

/** Of a spot, or of volatility. */
const POINT = 0.01;
const BASIS_POINT = 1e-4;
const SPOT_MOVES = [-30, -20, -10, -5, 0, 5, 10, 20, 30];
/** Where there is no adjoint each knot costs two prices, so only a small surface is worth it. */
const MOST_KNOTS_BUMPED = 24;

/** `delta[1]` becomes `delta EAST`, and `model.assets[1].model.spot` becomes `EAST spot`. */
function withAssetNames(greek: string, { process }: Subject): string {
  if (!process.indexedNames) return greek;
  const name = (index: string): string => process.names[Number(index)];
  if (/^(model\.correlation|[a-z]+)\[/.test(greek))
    return greek.replace('model.', '').replace(/\[(\d+)\]/g, (_, i) => ` ${name(i)}`);
  return greek.replace(/^model\.assets\[(\d+)\]\.(model\.)?/, (_, i) => `${name(i)} `);
}

/** The move that a desk quotes a Greek for, and what the Greek is multiplied by to give its effect. */
function usualMove(greek: string, { model, process }: Subject): [string, number] | undefined {
  const [, name, index = 0] = /^([a-z]+)(?:\[(\d+)\])?$/.exec(greek) ?? [];
  if (name === 'rho') return ['rates +1 bp', BASIS_POINT];
  if (name === 'theta' || name === 'decay') return ['one day', 1 / DAYS_A_YEAR];
  if (!process.equity) return undefined;
  if (name === 'vega') return ['volatility +1 point', POINT];
  const move = POINT * Number(read(model, process.parameters().starts[Number(index)]));
  if (name === 'delta') return ['spot +1%', move];
  return name === 'gamma' ? ['spot ±1%', move ** 2 / 2] : undefined;
}

export const greeks: Section = async (subject) => {
  const { job, estimate, maturity } = subject;
  if (!estimate || maturity <= 0) return [];
  // A Greek by a quote needs the model as the file gives it.
  const asked = 'greeks' in job ? only(job, 'model', 'greeks', 'method') : only(job, 'method');
  const result = await rerun(subject, estimate, local.greeks, asked);
  const rows = Object.entries(result.greeks).map(([name, { value, stdError, method }]) => {
    const [move = '', size] = usualMove(name, subject) ?? [];
    const effect = size === undefined ? '' : figure(value * size, 3);
    const label = withAssetNames(name, subject);
    return [label, digits(value, stdError), error(stdError), method, move, effect];
  });
  if (rows.length === 0) return [];
  const columns = rows.some((row) => row[4]) ? 6 : 4;
  const heading = ['Greek', 'per unit', 'standard error', 'method', 'move', 'effect'];
  const table = {
    heading: heading.slice(0, columns),
    rows: rows.map((row) => row.slice(0, columns)),
  };
  return [{ table }, ...provenance(result, estimate)];
};

export const vegaMaps: Section = async (subject) => {
  const { today, model, process, estimate, maturity } = subject;
  const surfaces = process.parameters().volatilities.flatMap(({ keys }, asset) => {
    if (read(model, [...keys, 'spots']) === undefined) return [];
    const { times, spots } = read(model, keys) as Surface;
    const field = `${nameOf(keys)}.volatilities`;
    return times.length * spots.length > 1 ? [{ asset, field, times, spots }] : [];
  });
  if (!estimate || maturity <= 0 || surfaces.length === 0) return [];
  const knots = surfaces.reduce((sum, { times, spots }) => sum + times.length * spots.length, 0);
  const asked = {
    greeks: surfaces.map(({ field }) => `${field}[*][*]`),
    method: knots > MOST_KNOTS_BUMPED ? 'adjoint' : 'auto',
  };
  const result = await rerun(subject, estimate, local.greeks, asked);
  const charts = surfaces.map(({ asset, field, times, spots }) => {
    const vegas = times.map((_, i) => spots.map((_, j) => result.greeks[`${field}[${i}][${j}]`]));
    const total = POINT * vegas.flat().reduce((sum, { value }) => sum + value, 0);
    const noise = POINT * vegas.flat().reduce((most, { stdError }) => Math.max(most, stdError), 0);
    const chart = heatMapChart({
      title: `Vega of ${process.names[asset]}, for one point of local volatility at each knot`,
      subtitle: `They add up to ${figure(total, 3)}. The largest standard error is ${error(noise)}`,
      rows: { title: today ? '' : 'Years', labels: times.map((time) => timeLabel(time, today)) },
      columns: { title: 'Spot', labels: spots.map((spot) => figure(spot, 5)) },
      values: vegas.map((row) => row.map(({ value }) => POINT * value)),
    });
    return { chart };
  });
  return [...charts, ...provenance(result, estimate)];
};

function scenarioNotes(result: local.Scenarios, price: local.Estimate): Item[] {
  return provenance({ ...result.base, warnings: scenarioWarnings(result) }, price);
}

export const spotLadder: Section = async (subject) => {
  const { process, estimate, maturity } = subject;
  if (!estimate || maturity <= 0 || !process.equity) return [];
  const spots = process.parameters().starts.map(nameOf);
  const scenarios = SPOT_MOVES.map((move) =>
    Object.fromEntries(spots.map((spot) => [spot, { times: 1 + move / 100 }])),
  );
  const result = await rerun(subject, estimate, local.scenarios, { scenarios });
  const what = spots.length > 1 ? 'All spots' : 'Spot';
  const rungs = result.rows.map((row, i) => ({
    ...row,
    scenario: { 'Move, in %': SPOT_MOVES[i] },
  }));
  const title = `Change in price as ${what.toLowerCase()} ${spots.length > 1 ? 'move' : 'moves'}`;
  const { heading = [], rows } = scenariosTable(result);
  const table = {
    heading: [what.toLowerCase(), ...heading.slice(1)],
    rows: SPOT_MOVES.map((move, i) => [`${move > 0 ? '+' : ''}${move}%`, ...rows[i].slice(1)]),
  };
  return [
    { chart: ladderChart({ ...result, rows: rungs }, { title }) },
    { table },
    ...scenarioNotes(result, estimate),
  ];
};

/** None for scenarios that do not all move one field in one way. */
function asLadder(result: local.Scenarios): Item[] {
  try {
    return result.rows.length > 2 ? [{ chart: ladderChart(result) }] : [];
  } catch (error) {
    if (error instanceof PathwiseError) return [];
    throw error;
  }
}

export const ownScenarios: Section = async (subject) => {
  const { job, estimate } = subject;
  if (!estimate || !('scenarios' in job)) return [];
  const result = await rerun(subject, estimate, local.scenarios, { scenarios: job.scenarios });
  if (result.rows.length === 0) return [];
  return [
    ...asLadder(result),
    { table: scenariosTable(result) },
    ...scenarioNotes(result, estimate),
  ];
};
