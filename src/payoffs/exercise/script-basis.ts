// The functions of a script's state on which the value of waiting is regressed. A note's value turns
// sharply at levels of the worst performance, so that gets a linear spline, and a coarser one for each
// of the script's own variables. The other coordinates get a few low powers.
import {
  add,
  divide,
  lessEqual,
  max,
  min,
  multiply,
  multiplyAdd,
  subtract,
  sum,
} from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import { leaders } from './basis.js';
import type { Scale } from './claim.js';

/** In deviations of the leading coordinate, the most needed first. */
const KNOTS = [0, -1, 1, -0.5, 0.5, -1.5, 1.5];
/** How many of them a variable's spline and a hedge's have. */
const FEW_KNOTS = 3;
/** Limits on the size of the basis: beyond them, assets count only together, and variables linearly. */
const [MOST_APART, MOST_CROSSED] = [8, 6];
/** A coordinate is held within this many deviations, so that no far path can sway its powers. */
const FURTHEST = 4;

/** A script's state on a date. */
export interface Parts {
  /** Each asset against its reference level. None if the model is not of prices. */
  performances: readonly Value[];
  /** The model's other states. */
  others: readonly Value[];
  variables: readonly Value[];
  /** What using the right pays. */
  amount: Value;
}

/** The worst performance, then the second worst, the best and the mean where they differ from it. */
function summaries(performances: readonly Value[]): Value[] {
  if (performances.length < 2) return [...performances];
  const [worst, second] = leaders(performances, 'min');
  const mean = divide(sum(performances), performances.length);
  return performances.length > 2
    ? [worst, second, performances.reduce(max), mean]
    : [worst, second, mean];
}

/** x/(x + 1) is like log x near 1, and bounded. */
function tamed(performance: Value): Value {
  return divide(performance, add(performance, 1));
}

function groupsOf({ performances, others, variables, amount }: Parts): Value[][] {
  const apart = performances.length > 1 && performances.length <= MOST_APART ? performances : [];
  const market = [...summaries(performances).map(tamed), ...others.slice(0, MOST_APART)];
  return [market, apart.map(tamed), [...variables], [amount]];
}

export function coordinatesOf(parts: Parts): Value[] {
  return groupsOf(parts).flat();
}

/** Each group in deviations from its means, without what is the same on every path. */
function scaled(parts: Parts, scales: readonly Scale[]): Value[][] {
  let next = 0;
  return groupsOf(parts).map((group) =>
    group.flatMap((value) => {
      const { mean, deviation } = scales[next++];
      const varies = deviation > 1e-9 * Math.abs(mean);
      return varies ? multiplyAdd(value, 1 / deviation, -mean / deviation) : [];
    }),
  );
}

function held(x: Value): Value {
  return min(max(x, -FURTHEST), FURTHEST);
}

function spline(x: Value, knots: number): Value[] {
  return [x, ...KNOTS.slice(0, knots).map((knot) => max(subtract(x, knot), 0))];
}

export function basisOf(parts: Parts, scales: readonly Scale[]): Value[] {
  const [market, apart, variables, amounts] = scaled(parts, scales);
  const [lead, ...rest] = market;
  const linear = [1, ...amounts, ...variables];
  if (lead === undefined) return linear;
  const [coarse, near] = [spline(held(lead), FEW_KNOTS), held(lead)];
  return [
    ...linear,
    ...spline(lead, KNOTS.length),
    ...rest.flatMap((x) => [x, multiply(held(x), near), multiply(held(x), held(x))]),
    ...amounts.flatMap((x) => [...spline(x, FEW_KNOTS).slice(1), multiply(held(x), near)]),
    ...variables
      .slice(0, MOST_CROSSED)
      .flatMap((x) => [...coarse, held(x)].map((term) => multiply(held(x), term))),
    ...apart.flatMap((x) => [x, multiply(held(x), near)]),
  ];
}

/**
 * What a hedge may hold: the worst asset, and all of them, in amounts that depend on the state. `moves`
 * are the surprises in the performances.
 */
export function instrumentsOf(
  parts: Parts,
  moves: readonly Value[],
  scales: readonly Scale[],
): Value[] {
  const [[lead], , variables] = scaled(parts, scales);
  if (lead === undefined || moves.length === 0) return [];
  const { performances } = parts;
  const [worst] = summaries(performances);
  const ofWorst = sum(moves.map((move, i) => multiply(move, lessEqual(performances[i], worst))));
  const amounts = [
    1,
    ...spline(held(lead), KNOTS.length),
    ...variables.slice(0, MOST_CROSSED).map(held),
  ];
  const all = moves.length > 1 ? [1, ...spline(held(lead), FEW_KNOTS)] : [];
  return [
    ...amounts.map((amount) => multiply(amount, ofWorst)),
    ...all.map((amount) => multiply(amount, sum(moves))),
  ];
}
