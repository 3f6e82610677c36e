// The functions of the state on which the value of waiting is regressed: the European proxy, the
// payoff and its floor, and polynomials in a few coordinates that are scaled date by date.
import { add, divide, max, min, multiply, multiplyAdd, sqrt } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import type { Scale, Snapshot } from './claim.js';
import type { Option } from './option.js';

// A call on the best of five unlike assets lost 0.4% at degree 2, and 0.06% at 6, which overfits.
const DEGREE = 4;
// How many leading assets of a best-of or worst-of count. The second added up to 0.03% to six
// prices, and later ones nothing measurable. They stay because seeded prices depend on them.
const LEADERS = 4;
// Up to this many assets are regressors of their own, which added 0.4% to a best of five unlike
// ones. Beyond it the basis would grow too large.
const MOST_APART = 16;

export interface Coordinate {
  value: Value;
  /** What each power of it adds to the degree of a term. The less it matters, the more. */
  rank: number;
}

/** The first few in order, by insertion, which takes no branch. */
export function leaders(levels: readonly Value[], of: 'max' | 'min'): Value[] {
  const [better, worse] = of === 'max' ? [max, min] : [min, max];
  const sorted: Value[] = [];
  for (let level of levels) {
    for (const [i, held] of sorted.entries()) {
      [sorted[i], level] = [better(held, level), worse(held, level)];
    }
    if (sorted.length < LEADERS) sorted.push(level);
  }
  return sorted;
}

export function coordinatesOf(option: Option, state: readonly Value[]): Coordinate[] {
  const { of, weights, forwardMoments, level, width } = option;
  // x/(x + a) is like log x near a, and bounded, so that no far path can sway a polynomial.
  const bounded = (x: Value, typical: number): Value => divide(x, add(x, typical));
  const positive = forwardMoments && weights.every((weight) => weight > 0);
  const tamed = (x: Value): Value =>
    positive
      ? bounded(x, option.strike > 0 ? option.strike : (level(forwardMoments.start) as number))
      : x;

  const several = weights.length > 1;
  const levels = weights.map((weight, i) => multiply(state[i], weight));
  const leading = several && of !== 'sum' ? leaders(levels, of) : [level(state)];
  const first = leading.map((x, i) => ({ value: tamed(x), rank: Math.max(1, i) }));

  let others = state.slice(several ? 0 : 1, width);
  if (forwardMoments) {
    others = others.map((x, i) =>
      several ? bounded(x, forwardMoments.start[i]) : sqrt(max(x, 0)),
    );
  }
  if (others.length > MOST_APART) return first;
  const rank = leading.length > 1 ? 3 : Math.min(others.length, others.length > 3 ? 3 : 2);
  return [...first, ...others.map((value) => ({ value, rank }))];
}

export function basisOf(option: Option, snapshot: Snapshot, scales: readonly Scale[]): Value[] {
  let terms: Coordinate[] = [{ value: 1, rank: 0 }];
  for (const [i, { value, rank }] of coordinatesOf(option, snapshot.state).entries()) {
    const { mean, deviation } = scales[i];
    if (!(deviation > 1e-9 * Math.abs(mean))) continue;
    const scaled = multiplyAdd(value, 1 / deviation, -mean / deviation);
    terms = terms.flatMap((term) => {
      const powers = [term];
      for (let last = term; last.rank + rank <= DEGREE; powers.push(last)) {
        last = { value: multiply(last.value, scaled), rank: last.rank + rank };
      }
      return powers;
    });
  }
  const [constant, ...polynomials] = terms
    .sort((a, b) => a.rank - b.rank)
    .map(({ value }) => value);
  const { proxy, paid, floor } = snapshot;
  return [
    constant,
    proxy.value,
    paid,
    ...polynomials,
    ...(option.weights.length > 1 ? [floor] : []),
  ];
}
