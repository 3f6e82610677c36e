// From the formulas of an `sde` to an Equation.
import { invalid } from '../../base/errors.js';
import type { Value } from '../../program/graph.js';
import { factorise, type Matrix } from '../market/correlation.js';
import type { Equation, Vector } from '../schemes/equation.js';
import { checkTotalLength } from './fields.js';
import { Guard } from './guard.js';
import { readCoefficient } from './read.js';
import { vocabularyOf } from './scope.js';
import { traceFormula } from './trace.js';
import type { Formula } from './tree.js';

type Text = string | number;

interface Written {
  parameters: Record<string, Value>;
  state: Record<string, { initial: number; drift: Text; diffusion: Text | Text[] }>;
  correlation?: Matrix;
}

export interface WrittenEquation extends Equation {
  initial: readonly number[];
  drift(state: Vector, time: number): Vector;
  diffusion(state: Vector, time: number): readonly Vector[];
  formulas: { drift: readonly Formula[]; diffusion: readonly Formula[] };
}

/** For each state, one formula with a Brownian motion of its own, or a row against shared ones. */
type Diffusions = readonly (Formula | Formula[])[];

function identity(size: number): number[][] {
  const row = (i: number): number[] => Array.from({ length: size }, (_, j) => Number(i === j));
  return Array.from({ length: size }, (_, i) => row(i));
}

function isZero({ statements, result }: Formula): boolean {
  return statements.length === 0 && result.kind === 'number' && result.value === 0;
}

function sharedMotions({ state, correlation }: Written): number {
  const rows = Object.entries(state).flatMap(([name, { diffusion }]) =>
    Array.isArray(diffusion) ? [{ field: `model.state.${name}.diffusion`, diffusion }] : [],
  );
  if (rows.length === 0) return 0;
  const width = rows[0].diffusion.length;
  if (correlation) {
    const reason = `${rows[0].field} is a list, which is against independent Brownian motions`;
    throw invalid('model.correlation', `cannot be given when ${reason}`);
  }
  const odd = rows.find(({ diffusion }) => diffusion.length !== width);
  if (!odd) return width;
  const problem = `must have ${width} entries, as ${rows[0].field} has`;
  throw invalid(odd.field, `${problem}, received ${odd.diffusion.length}`);
}

/** The diffusion matrix, whose columns are the shared motions and then the states' own. */
function noiseOf(
  model: Written,
  diffusions: Diffusions,
): { matrix: (Formula | undefined)[][]; loadings: Matrix } {
  const shared = sharedMotions(model);
  // A state with no noise gets no motion, which would only be drawn and thrown away.
  const owners = diffusions.flatMap((own, i) => (Array.isArray(own) || isZero(own) ? [] : [i]));
  const motions = Math.max(1, shared + owners.length);
  const matrix = diffusions.map((given, i) =>
    Array.from({ length: motions }, (_, k) => {
      if (Array.isArray(given)) return given.at(k);
      return k >= shared && owners[k - shared] === i ? given : undefined;
    }),
  );

  const field = 'model.correlation';
  const correlation = model.correlation && factorise(model.correlation, diffusions.length, field);
  if (!correlation || owners.length === 0) return { matrix, loadings: identity(motions) };
  const among = owners.map((i) => owners.map((j) => correlation.matrix[i][j]));
  return { matrix, loadings: factorise(among, owners.length, field).loadings };
}

function coefficient(formula: Formula | undefined, state: Vector, time: number): Value {
  if (!formula) return 0;
  const guard = new Guard();
  const input = (index: number): Value => {
    // A state that is not finite stays so, and is found at the end of the path.
    guard.trust(state[index]);
    return state[index];
  };
  return guard.applyTo(traceFormula(formula, { time, guard, fused: true, variables: [], input }));
}

export function equationOf(model: Written): WrittenEquation {
  const states = Object.entries(model.state);
  if (states.length === 0) throw invalid('model.state', 'must have at least one entry');
  checkTotalLength(
    states.flatMap(([, { drift, diffusion }]) => [drift, diffusion].flat()),
    'model.state',
  );
  const vocabulary = vocabularyOf('model', Object.keys(model.state), model.parameters);
  const read = (text: Text, field: string): Formula =>
    readCoefficient(text, `model.state.${field}`, vocabulary);

  const drifts = states.map(([name, { drift }]) => read(drift, `${name}.drift`));
  const diffusions = states.map(([name, { diffusion }]) =>
    Array.isArray(diffusion)
      ? diffusion.map((text, k) => read(text, `${name}.diffusion[${k}]`))
      : read(diffusion, `${name}.diffusion`),
  );
  const { matrix, loadings } = noiseOf(model, diffusions);
  return {
    initial: states.map(([, { initial }]) => initial),
    loadings,
    formulas: { drift: drifts, diffusion: diffusions.flat() },
    drift: (state, time) => drifts.map((formula) => coefficient(formula, state, time)),
    diffusion: (state, time) =>
      matrix.map((row) => row.map((formula) => coefficient(formula, state, time))),
  };
}
