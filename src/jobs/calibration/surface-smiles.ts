// The implied volatilities of a local volatility surface, by the forward equation. The surface is
// read exactly as a simulation reads it: bilinear, and flat outside its knots.
import { indexOf } from '../../base/grid.js';
import {
  type Mesh,
  meshOf,
  type SolvedStep,
  solveForward,
  Tangents,
} from '../../formulas/forward-equation.js';
import { bracket, type Surface } from '../../models/market/surface.js';
import { type Combination, impliedAt, type Smiles } from './family.js';
import { zeros } from './normal-equations.js';
import type { Slice, Target } from './slices.js';
import { deviationOf } from './splines.js';

/** The mesh ends this many deviations beyond the farthest strike, and never beyond this log strike. */
const DEVIATIONS_BEYOND = 5;
const FARTHEST = 40;

/** Where each step of the mesh meets the surface. */
interface Reading {
  rows: [before: number, after: number, share: number];
  /** For each level, the spot at or below it, and its share of the way to the next. */
  cells: Int32Array;
  shares: Float64Array;
}

function meshFor(slices: readonly Slice[]): Mesh {
  const [low, high] = [-1, 1].map((side) => {
    const reaches = slices.map((slice) => {
      const { level, volatility } = slice.targets.at(side < 0 ? 0 : -1) as Target;
      const deviation = Math.max(volatility * Math.sqrt(slice.maturity), deviationOf(slice));
      return Math.max(side * level, 0) + Math.min(DEVIATIONS_BEYOND * deviation, FARTHEST);
    });
    return side * Math.max(...reaches);
  });
  const maturities = slices.map(({ maturity }) => maturity);
  return meshOf(maturities, Math.min(...slices.map(deviationOf)), low, high);
}

/**
 * A target's time value from the four levels around it, by a cubic in the logarithm of its own
 * option's price. The factors are its slopes by the values at those levels.
 */
function interpolate(
  mesh: Mesh,
  values: Float64Array,
  { level }: Target,
): Combination & { value: number } {
  const { levels } = mesh;
  const above = levels.findIndex((x) => x > level);
  const from = Math.max(1, Math.min(above - 2, levels.length - 5));
  const near = [from, from + 1, from + 2, from + 3];
  const sign = level < 0 ? -1 : 1;
  const prices = near.map((j) =>
    Math.max(values[j] + Math.max(-sign * Math.expm1(levels[j]), 0), 1e-300),
  );
  const weights = near.map((j) =>
    near.reduce(
      (product, k) =>
        k === j ? product : (product * (level - levels[k])) / (levels[j] - levels[k]),
      1,
    ),
  );
  const logPrice = weights.reduce((sum, weight, i) => sum + weight * Math.log(prices[i]), 0);
  const value = Math.exp(logPrice - Math.min(level, 0));
  return {
    value,
    unknowns: near,
    factors: weights.map((weight, i) => (value * weight) / prices[i]),
  };
}

/** `logSlopes[i][j]` is how the logarithm of a volatility moves with the unknowns, in rising order. */
export function surfaceSmiles(
  { times, spots }: Omit<Surface, 'volatilities'>,
  logSlopes: readonly (readonly Combination[])[],
  slices: readonly Slice[],
  forwardTo: (time: number) => number,
): (volatilities: Surface['volatilities']) => Smiles {
  const mesh = meshFor(slices);
  const size = mesh.levels.length;
  const readings = mesh.times.slice(1).map((end, step): Reading => {
    const middle = (mesh.times[step] + end) / 2;
    const forward = forwardTo(middle);
    const [cells, shares] = [new Int32Array(size), new Float64Array(size)];
    for (let j = 0; j < size; j++)
      [cells[j], , shares[j]] = bracket(spots, forward * Math.exp(mesh.levels[j]));
    return { rows: bracket(times, middle), cells, shares };
  });
  const lastSteps = slices.map(({ maturity }) => indexOf(mesh.times, maturity) - 1);
  const widths = logSlopes.map((row) => 1 + Math.max(...row.flatMap(({ unknowns }) => unknowns)));

  return (volatilities) => {
    const blank = zeros(readings.length, () => size);
    const sigmas = readings.map(({ rows: [before, after, later], cells, shares }, step) => {
      const row = volatilities[before].map(
        (value, j) => value + later * (volatilities[after][j] - value),
      );
      const sigma = blank[step];
      for (let j = 0; j < size; j++) {
        const cell = cells[j];
        sigma[j] = shares[j] > 0 ? row[cell] + shares[j] * (row[cell + 1] - row[cell]) : row[cell];
      }
      return sigma;
    });
    const steps: SolvedStep[] = solveForward(mesh, sigmas);
    const priced = slices.flatMap(({ targets }, i) =>
      targets.map((target) => {
        const found = interpolate(mesh, steps[lastSteps[i]].values, target);
        return { step: lastSteps[i], found, implied: impliedAt(target, found.value) };
      }),
    );

    function slopes(): Float64Array[] {
      const width = widths.at(-1) ?? 0;
      const tangents = new Tangents(mesh, width);
      const columns = zeros(width, () => priced.length);
      for (let step = 0, target = 0; width > 0 && step < steps.length; step++) {
        const { rows, cells, shares } = readings[step];
        const [before, after, later] = rows;
        tangents.advance(step, steps[step], widths[after], (level, factor, into, at) => {
          for (let corner = 0; corner < 4; corner++) {
            const share =
              (corner & 1 ? shares[level] : 1 - shares[level]) * (corner & 2 ? later : 1 - later);
            if (share === 0) continue;
            const [i, j] = [corner & 2 ? after : before, cells[level] + (corner & 1)];
            const scale = (factor * share * volatilities[i][j]) / sigmas[step][level];
            const { unknowns, factors } = logSlopes[i][j];
            for (let k = 0; k < unknowns.length; k++) into[at + unknowns[k]] += scale * factors[k];
          }
        });
        for (; priced[target]?.step === step; target++) {
          const { found, implied } = priced[target];
          for (const [k, level] of found.unknowns.entries()) {
            const factor = implied[1] * found.factors[k];
            for (let i = 0; i < widths[after]; i++)
              columns[i][target] += factor * tangents.slopes[level * width + i];
          }
        }
      }
      return columns;
    }

    return { fitted: Float64Array.from(priced, ({ implied }) => implied[0]), slopes };
  };
}
