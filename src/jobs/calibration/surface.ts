// Local volatility, fitted as itself through the forward equation. Dupire's formula on interpolated
// quotes would give spikes and negative variances. Any positive surface is free of arbitrage.
import { medianOf } from '../../base/math/mean.js';
import { checkSurface, type Surface } from '../../models/market/surface.js';
import { combine } from './cost.js';
import type { Family } from './family.js';
import { type Slice, volatilityAt } from './slices.js';
import { knotOf, type Row, roughnessOf, rowsOf, splineAt, spotsOf } from './splines.js';
import { surfaceSmiles } from './surface-smiles.js';

const RANGE = { lower: Math.log(1e-3), upper: Math.log(50) };
/** A miss of more than this many expected ones marks a quote that the others contradict. */
const OUTLYING = 3;

/**
 * A step blurs the surface over its own deviation, here as a share of the knots' spacing. At 1.0 a
 * European had 70% of its vega on its own quote, and at 0.7 it had 85%.
 */
const STEP_IN_KNOTS = 0.7;

const MOST_RESOLVING_STEPS = 64;

/** A quote moves the surface in fine ripples mostly after the maturity before its own. */
function resolvingTimes(rows: readonly Row[], maturity: number): number[] {
  const { slice, spacing } =
    rows.find((row) => row.slice.maturity >= maturity) ?? rows[rows.length - 1];
  const since = rows.findLast((row) => row.slice.maturity < maturity)?.slice.maturity ?? 0;
  const steps = (maturity - since) / (slice.maturity * (STEP_IN_KNOTS * spacing) ** 2);
  const count = Math.min(Math.ceil(steps), MOST_RESOLVING_STEPS);
  return Array.from({ length: count }, (_, i) => since + ((maturity - since) * i) / count);
}

/** The implied volatility itself, as a median over half a deviation each way, is a calm first guess. */
function firstGuess(row: Row): number[] {
  return Array.from({ length: row.count }, (_, i) => {
    const level = Math.log(knotOf(row, i) / row.slice.forward);
    const near = [-0.5, -0.25, 0, 0.25, 0.5].map((z) =>
      volatilityAt(row.slice, level + z * row.deviation),
    );
    return Math.log(medianOf(near));
  });
}

function heldSurface(
  surface: Surface,
  slices: readonly Slice[],
  forwardTo: (time: number) => number,
): Family {
  return {
    unknowns: [],
    starts: [new Float64Array()],
    smiles: () => surfaceSmiles(surface, [], slices, forwardTo)(surface.volatilities),
    fields: () => ({ surface }),
    dependences: () => [],
    needs: { maturities: 1, strikes: 1 },
  };
}

export function surfaceFamily(
  held: { surface?: Surface },
  slices: readonly Slice[],
  field: string,
  forwardTo: (time: number) => number,
): Family {
  if (held.surface) {
    checkSurface(held.surface, `${field}.surface`);
    return heldSurface(held.surface, slices, forwardTo);
  }
  const rows = rowsOf(slices);
  const knots = { times: rows.map(({ time }) => time), spots: spotsOf(rows) };
  const logs = rows.map((row) => knots.spots.map((spot) => splineAt(row, spot)));
  const volatilitiesAt = (point: Float64Array): number[][] =>
    logs.map((row) => row.map((spline) => Math.exp(combine(spline, point))));
  const smiles = surfaceSmiles(knots, logs, slices, forwardTo);
  const start = Float64Array.from(rows.flatMap(firstGuess));
  return {
    unknowns: Array.from(start, () => ({ name: 'surface', ...RANGE })),
    starts: [start],
    smiles: (point) => smiles(volatilitiesAt(point)),
    fields: (point) => ({ surface: { ...knots, volatilities: volatilitiesAt(point) } }),
    dependences: (point) =>
      volatilitiesAt(point).flatMap((row, i) =>
        row.map((volatility, j) => ({
          keys: ['surface', 'volatilities', i, j],
          unknowns: logs[i][j].unknowns,
          factors: logs[i][j].factors.map((factor) => factor * volatility),
        })),
      ),
    resolvingTimes: (maturity) => resolvingTimes(rows, maturity),
    restraint: { roughness: roughnessOf(rows), outlying: OUTLYING },
    needs: { maturities: 1, strikes: 3 },
  };
}
