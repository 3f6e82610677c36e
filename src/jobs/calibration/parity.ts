// Put-call parity, C - P = D (F - K), read as a line in the strike: its slope gives the discount
// factor D, and its root the forward F. Stale quotes are common, so the line starts from repeated
// medians (Siegel 1982), and least squares then see only the pairs that lie near it.
import { medianOf } from '../../base/math/mean.js';

export interface Gap {
  strike: number;
  /** The call less the put, both European. */
  gap: number;
  /** The two spreads together, or 0 if there are none. */
  spread: number;
}

/** A pair that lies more than this many usual misses beyond its spread is left out. */
const OUTLYING = 6;
/** What prices without a spread are taken to be good to, as a share of the strike. */
const ROUNDING = 1e-4;

/** The mean of values that should all be equal, without those that stand out. */
export function consensus(gaps: readonly Gap[], measure: (gap: Gap) => number): number {
  const values = gaps.map(measure);
  const weights = weightsOf(gaps, values);
  const total = weights.reduce((sum, weight) => sum + weight);
  return values.reduce((sum, value, i) => sum + (weights[i] * value) / total, 0);
}

function weightsOf(gaps: readonly Gap[], values: readonly number[]): number[] {
  const centre = medianOf(values);
  const misses = values.map((value) => Math.abs(value - centre));
  const usual = medianOf(misses);
  // A weight falls smoothly to zero, so that a small change in a quote changes the result only a
  // little.
  return gaps.map(({ strike, spread }, i) => {
    const limit = OUTLYING * (usual + ROUNDING * strike) + spread;
    return Math.max(1 - (misses[i] / limit) ** 2, 0) ** 2 / (spread + ROUNDING * strike) ** 2;
  });
}

/** The discount factor with its standard error, if the gaps have a slope and it falls. */
export function discountOf(gaps: readonly Gap[]): { value: number; error: number } | undefined {
  if (gaps.length < 2) return undefined;
  const slopesFrom = (from: Gap): number[] =>
    gaps.flatMap((to) => (to === from ? [] : (from.gap - to.gap) / (to.strike - from.strike)));
  const first = medianOf(gaps.map((gap) => medianOf(slopesFrom(gap))));
  const weights = weightsOf(
    gaps,
    gaps.map(({ gap, strike }) => gap + first * strike),
  );

  const sum = (term: (gap: Gap) => number): number =>
    gaps.reduce((total, gap, i) => total + weights[i] * term(gap), 0);
  const total = sum(() => 1);
  const [middle, level] = [sum(({ strike }) => strike) / total, sum(({ gap }) => gap) / total];
  const leverage = sum(({ strike }) => (strike - middle) ** 2);
  const value = sum(({ strike, gap }) => (strike - middle) * (level - gap)) / leverage;
  if (!(value > 0 && value < Infinity)) return undefined;
  // Two pairs always lie on their line, so only their spreads can say how good it is.
  const freedom = weights.filter((weight) => weight > 0).length - 2;
  const misses = sum(({ strike, gap }) => (gap - level + value * (strike - middle)) ** 2);
  return { value, error: Math.sqrt((freedom > 0 ? misses / freedom : 1 / 12) / leverage) };
}
