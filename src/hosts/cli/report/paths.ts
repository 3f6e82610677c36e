// The sections on the market: its assets, and where they may go.
import * as local from '../../../index.js';
import { calibrationOf } from '../../../jobs/calibration/calibrate.js';
import { fitsOf } from '../../../jobs/calibration/quoted.js';
import { read } from '../../../models/fields.js';
import { datesOf } from '../../../payoffs/terms.js';
import { present } from '../../../program/graph.js';
import { distributionChart, pathsChart, smileChart } from '../../charts/index.js';
import { performanceChart } from '../../charts/performance.js';
import { figure } from '../../charts/style.js';
import { affordablePaths } from './rerun.js';
import { only, type Section, type Subject } from './subject.js';

/** As many as the fan of `pathsChart` reads. */
const PATHS_DRAWN = 20_000;
/** A price is drawn on a grid fine enough to look like a path. */
const STEPS_DRAWN = 128;
/** Each state gets a chart, and a basket of 100 assets should not get 100. */
const MOST_STATES_DRAWN = 5;
/** More lines than this would shade the chart, as those of a daily barrier do. */
const MOST_DATES_DRAWN = 60;

export const assets: Section = async ({ model, process, maturity }) => {
  if (!process.equity || process.assets < 2) return [];
  const forwards = process.means?.(maturity);
  const rows = process
    .parameters()
    .starts.map((keys, i) => [
      process.names[i],
      String(read(model, [...keys.slice(0, -1), 'kind']) ?? 'black-scholes'),
      figure(Number(read(model, keys)), 7),
      ...(forwards ? [figure(present(forwards[i]), 6)] : []),
    ]);
  const heading = ['asset', 'model', 'spot', ...(forwards ? ['forward at maturity'] : [])];
  return [{ table: { heading, rows } }];
};

export const smiles: Section = async ({ model }) =>
  fitsOf(model).map((fit) => ({
    chart: smileChart(calibrationOf(fit), { title: `The quotes of ${fit.field}` }),
  }));

/** Each schedule is judged alone, so that a note's calls show beside its daily barrier. */
function contractDates({ positions }: Subject): number[] {
  const schedules = positions.flatMap(({ payoff, contract, field }) => [
    [payoff.maturity],
    ...('events' in payoff
      ? payoff.events.map((event) =>
          'at' in event ? datesOf(event.at, payoff.maturity, field) : [],
        )
      : [contract.dates]),
  ]);
  const dates = new Set(schedules.filter(({ length }) => length <= MOST_DATES_DRAWN).flat());
  return dates.size <= MOST_DATES_DRAWN ? [...dates] : [];
}

/** The continuous barriers of one payoff, or its discrete one. */
function barriersOn(asset: number, { payoff, positions, process }: Subject): number[] {
  if (!payoff) return [];
  const { barrier } = positions[0].contract;
  if (!('events' in payoff)) return asset === 0 && barrier !== undefined ? [barrier] : [];
  const names = [process.names[asset], process.indexedNames?.[asset]];
  return payoff.events.flatMap((event) => {
    if (!('barrier' in event)) return [];
    const { on = process.names[0], below, above } = event.barrier;
    return names.includes(on) ? [below ?? [], above ?? []].flat() : [];
  });
}

export const paths: Section = async (subject) => {
  const { job, today, model, process, positions, maturity, seed, run } = subject;
  if (maturity <= 0) return [];
  const isSimulation = positions.length === 0;
  const grid = isSimulation ? only(job, 'steps', 'at') : { steps: STEPS_DRAWN };
  const affordable = affordablePaths(subject, Number(grid.steps ?? STEPS_DRAWN));
  const count = Math.min(PATHS_DRAWN, affordable, isSimulation ? Number(job.paths) : Infinity);
  const wanted = { today, model, maturity, seed, scheme: job.scheme, paths: count, ...grid };
  const simulation = await local.simulate(wanted as local.SimulationJob, run);

  const several = process.equity && process.assets > 1;
  const states = several ? process.names.slice(0, process.assets) : process.names;
  const dates = contractDates(subject);
  const height = several ? 180 : 300;
  const charts = states.slice(0, MOST_STATES_DRAWN).map((state, i) => {
    if (isSimulation || !process.equity || i >= process.assets)
      return pathsChart(simulation, { state });
    const barriers = barriersOn(i, subject);
    return performanceChart(simulation, { asset: state, today, dates, barriers, height });
  });
  if (!several) charts.push(distributionChart(simulation));
  const rest = `These are the first ${MOST_STATES_DRAWN} of ${states.length}.`;
  return [
    ...charts.map((chart) => ({ chart })),
    ...(states.length > MOST_STATES_DRAWN ? [{ text: rest }] : []),
  ];
};
