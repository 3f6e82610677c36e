// With one lognormal asset the best rule needs no regression: backward induction on a mesh finds the
// spots at which to exercise on each date. Solved again with exercise at every instant, the same mesh
// tells what the dates leave out. That is a difference of two solutions, so most of its error cancels
// (Hull and White 1988), and a mesh half as fine measures the rest.
import { signOf } from '../terms.js';
import { FIRST_STAGE, interpolate, type Mesh, meshOf, type Obstacle, Stepper } from './mesh.js';
import type { Calendar, Option } from './option.js';

/** At a fineness of 1: the nodes on each side of the forward, and the steps over the whole life. */
const [NODES, STEPS] = [64, 48];
/** The fewest steps between two dates, and before the first, where today's decision is made. */
const [STEPS_A_DATE, FIRST_STEPS] = [2, 12];
/** A limit on how much the dividends, which leave less to spread over, may widen the mesh. */
const MOST_WIDENING = 4;

/** Exercise is best at the spots between these two. */
export type Region = readonly [low: number, high: number];

export interface Solution {
  /** One for each date of the calendar. */
  regions: Region[];
  /** With exercise on the dates after today. */
  onDates: number;
  /** With exercise at every instant, if that was asked for. */
  anyTime: number;
  /** What exercise pays today. */
  today: number;
}

/** The time between two dates or dividends. */
interface Span {
  from: number;
  to: number;
  /** The mesh's centre at `from`. */
  forward: number;
  /** The dividend at `to`. */
  cash: number;
}

export type Lognormal = Option & Required<Pick<Option, 'forwardMoments'>>;

/** Today's spot, after a dividend that is paid today. */
function spotOf({ forwardMoments }: Lognormal): number {
  const { spot, cashDividends } = forwardMoments.assets[0].market;
  return cashDividends.reduce((left, { time, amount }) => left - (time === 0 ? amount : 0), spot);
}

export function fitsLattice(option: Option, expiry: number): option is Lognormal {
  const { forwardMoments, weights, strike } = option;
  if (!forwardMoments?.lognormal || weights.length > 1 || weights[0] <= 0 || strike <= 0) {
    return false;
  }
  const variance = forwardMoments.assets[0].variance(0, expiry, forwardMoments.start) as number;
  // Beyond these limits the nodes are too close to tell apart, or too far apart to hold in a number.
  return variance > 1e-12 && variance < 400 && spotOf({ ...option, forwardMoments }) > 0;
}

/** The centre follows the dividends down, though never by more than half at once. */
function afterDividend(forward: number, cash: number): number {
  return Math.max(forward - cash, forward / 2);
}

function spansOf(option: Lognormal, { times, indices }: Calendar): Span[] {
  const [asset] = option.forwardMoments.assets;
  const dates = new Set(indices);
  const spans: Span[] = [];
  let [from, forward] = [0, spotOf(option)];
  for (let index = 1; index <= indices[indices.length - 1]; index++) {
    const to = times[index];
    const cash = asset.cash(from, to);
    if (cash === 0 && !dates.has(index)) continue;
    spans.push({ from, to, forward, cash });
    [from, forward] = [to, afterDividend(forward * asset.growth(from, to), cash)];
  }
  return spans;
}

/** Exercises where that pays more than waiting, in place, and says where that is. */
function exercise({ ratios }: Mesh, values: Float64Array, { slope, constant }: Obstacle): Region {
  const gains = ratios.map((ratio, i) => slope * ratio + constant - values[i]);
  const pays = (gain: number, i: number): boolean => gain > 0 && gain + values[i] > 0;
  const [first, last] = [gains.findIndex(pays), gains.findLastIndex(pays)];
  if (first < 0) return [0, 0];
  for (let i = first; i <= last; i++) values[i] += Math.max(gains[i], 0);
  const edge = (inside: number, outside: number): number =>
    ratios[inside] +
    ((ratios[outside] - ratios[inside]) * gains[inside]) /
      (gains[inside] - Math.min(gains[outside], 0));
  return [
    first === 0 ? Number.NEGATIVE_INFINITY : edge(first, first - 1),
    last === ratios.length - 1 ? Number.POSITIVE_INFINITY : edge(last, last + 1),
  ];
}

/** Takes values from just after a dividend to just before it, in place. */
function undoDividend(mesh: Mesh, values: Float64Array, forward: number, cash: number): void {
  const { ratios } = mesh;
  const after = values.slice();
  let near = 0;
  for (const [i, before] of ratios.entries()) {
    const ratio = Math.max(before * forward - cash, 0) / afterDividend(forward, cash);
    while (ratios[near + 1] <= ratio) near++;
    values[i] = interpolate(mesh, after, ratio, near);
  }
}

/** From `to` back to `from`. Steps are short near today, and else just before the kink at `to`. */
function stepTimes({ from, to }: Span, expiry: number, fineness: number): number[] {
  const fewest = from === 0 ? FIRST_STEPS : STEPS_A_DATE;
  const count = fineness * Math.max(fewest, Math.round((STEPS * (to - from)) / expiry));
  return Array.from({ length: count + 1 }, (_, i) => {
    const share = i / count;
    return from + (to - from) * (from === 0 ? (1 - share ** 2) ** 3 : 1 - share ** 2);
  });
}

/** Each doubling of `fineness` takes four times as long, for about a quarter of the error. */
export function solveLattice(
  option: Lognormal,
  calendar: Calendar,
  atAnyTime: boolean,
  fineness: number,
): Solution {
  const { assets, start } = option.forwardMoments;
  const { growth, variance, market } = assets[0];
  const spans = spansOf(option, calendar);
  const { to: expiry, ...end } = spans[spans.length - 1];
  const kept = (end.forward * growth(end.from, expiry)) / (spans[0].forward * growth(0, expiry));
  const widening = Math.min(1 / kept, MOST_WIDENING);
  const mesh = meshOf((variance(0, expiry, start) as number) * widening ** 2, NODES * fineness);
  const stepper = new Stepper(mesh);
  const obstacle = (time: number, forward: number): Obstacle => {
    const scale = signOf(option.type) * market.discount(time);
    return { slope: scale * option.weights[0] * forward, constant: -scale * option.strike };
  };

  const [onDates, anyTime] = [mesh.ratios.map(() => 0), mesh.ratios.map(() => 0)];
  const dates = new Set(calendar.indices.map((index) => calendar.times[index]));
  const regions: Region[] = [];
  const decide = (time: number, forward: number): void => {
    if (!dates.has(time)) return;
    const [low, high] = exercise(mesh, onDates, obstacle(time, forward));
    regions.push([low * forward, high * forward]);
    exercise(mesh, anyTime, obstacle(time, forward));
  };
  for (const span of spans.toReversed()) {
    const { from, to, forward, cash } = span;
    const forwardAt = (time: number): number => forward * growth(from, time);
    const paidAt = (time: number): Obstacle => obstacle(time, forwardAt(time));
    decide(to, afterDividend(forwardAt(to), cash));
    for (const values of cash > 0 ? [onDates, anyTime] : []) {
      undoDividend(mesh, values, forwardAt(to), cash);
    }
    // The steps take it that values start above the obstacle, which a dividend has just raised.
    if (cash > 0) exercise(mesh, anyTime, paidAt(to));
    const times = stepTimes(span, expiry, fineness);
    for (let i = 1; i < times.length; i++) {
      const [late, early] = [times[i - 1], times[i]];
      stepper.over(variance(early, late, start) as number);
      stepper.step(onDates);
      if (atAnyTime)
        stepper.step(anyTime, paidAt(late - FIRST_STAGE * (late - early)), paidAt(early));
    }
  }
  const middle = NODES * fineness;
  const { slope, constant } = obstacle(0, spans[0].forward);
  const values = { onDates: onDates[middle], anyTime: anyTime[middle], today: slope + constant };
  decide(0, spans[0].forward);
  return { ...values, regions: regions.reverse() };
}
