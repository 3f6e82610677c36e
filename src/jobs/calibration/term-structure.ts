// Black-Scholes with a volatility for each maturity. The unknowns are the variance rates between the
// maturities, which cannot be negative: so the total variance never falls.
import { meanOf } from '../../base/math/mean.js';
import { type Curve, integrateVariance } from '../../models/market/curves.js';
import type { Family } from './family.js';
import type { Slice } from './slices.js';

/** In units of the mean variance. Above zero, so that rounding cannot make the total fall. */
const LEAST_RATE = 1e-6;

function meanVolatility({ targets }: Slice): number {
  const total = targets.reduce((sum, { weight }) => sum + weight, 0);
  return targets.reduce((sum, { weight, volatility }) => sum + (weight * volatility) / total, 0);
}

export function termStructureFamily(
  held: { volatility?: Curve },
  all: readonly Slice[],
  field: string,
): Family {
  const slices =
    held.volatility === undefined ? all.filter((slice) => meanVolatility(slice) > 0) : [];
  const times = slices.map(({ maturity }) => maturity);
  const totals = slices.map((slice) => meanVolatility(slice) ** 2 * slice.maturity);
  const unit = meanOf(totals.map((total, i) => total / times[i]));
  const maturities = all.flatMap(({ targets }) => targets.map(({ maturity }) => maturity));

  /** The slope of the total variance at a time by an unknown. Beyond the ends the curve is flat. */
  function gain(time: number, i: number): number {
    const within = Math.max(times[0], Math.min(time, times[times.length - 1]));
    return (unit * Math.max(Math.min(within, times[i]) - (times[i - 1] ?? 0), 0) * time) / within;
  }

  function curveAt(point: Float64Array): Curve {
    const volatilityTo = (time: number): number =>
      Math.sqrt(point.reduce((sum, rate, i) => sum + rate * gain(time, i), 0) / time);
    return held.volatility ?? { times, values: times.map(volatilityTo) };
  }

  return {
    unknowns: times.map((_, i) => ({
      name: `volatility.values[${i}]`,
      lower: LEAST_RATE,
      upper: Infinity,
    })),
    starts: [
      Float64Array.from(totals, (total, i) => (total - (totals[i - 1] ?? 0)) / gain(times[i], i)),
    ],
    smiles(point) {
      const variance = integrateVariance(curveAt(point), `${field}.volatility`);
      const fitted = Float64Array.from(maturities, (time) => Math.sqrt(variance.to(time) / time));
      const slopesBy = (i: number): Float64Array =>
        fitted.map(
          (volatility, row) => gain(maturities[row], i) / (2 * volatility * maturities[row]),
        );
      return { fitted, slopes: () => times.map((_, i) => slopesBy(i)) };
    },
    fields: (point) => ({ volatility: curveAt(point) }),
    dependences(point) {
      const { values } = curveAt(point) as Exclude<Curve, number>;
      const unknowns = [...times.keys()];
      return times.map((time, knot) => ({
        keys: ['volatility', 'values', knot],
        unknowns,
        factors: unknowns.map((i) => gain(time, i) / (2 * values[knot] * time)),
      }));
    },
    needs: { maturities: 1, strikes: 1 },
  };
}
