// An option that may be exercised early, under one model: what it pays, and what is known of its
// value before any regression. Every amount is in today's money.
import { lastAtOrBefore } from '../../base/grid.js';
import { type Asset, forwardOf } from '../../models/forward-moments.js';
import { pathOfToday } from '../../models/paths/today.js';
import type { Process } from '../../models/process.js';
import { max, multiply, multiplyAdd, subtract, sum } from '../../program/arithmetic.js';
import { derivativeAlong } from '../../program/derivative.js';
import type { Node, Value } from '../../program/graph.js';
import { intrinsic } from '../terms.js';
import { HOLDER, type Snapshot } from './claim.js';
import { europeanProxy, type Terms } from './proxy.js';

export interface Option extends Terms {
  /** How many of the process's first states its value depends on. */
  width: number;
  /** The martingale that can be held against it, if one is exact under the scheme. */
  hedge?: 'european' | 'underlying';
}

/** The dates on which an option can be exercised, on one grid. */
export interface Calendar {
  times: readonly number[];
  /** Where each date stands in the grid, in order. */
  indices: readonly number[];
  discount(time: number): Value;
}

export function calendarOf(
  process: Process,
  times: readonly number[],
  indices: readonly number[],
): Calendar {
  return { times, indices, discount: pathOfToday(process).discount };
}

/** The slope of the payoff in each asset where that decides it, or none if the payoff is not convex. */
export function convexSlopes({ type, of, weights }: Option): number[] | undefined {
  if (weights.length > 1 && of === (type === 'call' ? 'min' : 'max')) return undefined;
  return weights.map((weight) => (type === 'call' ? weight : -weight));
}

/**
 * By Jensen's inequality a convex payoff is worth at least its value at the forwards. A dividend
 * cannot take the spot below zero, so it is counted only where it lowers the floor.
 */
export function forwardFloor(
  option: Option,
  state: readonly Value[],
  from: number,
  to: number,
): Value {
  const slopes = convexSlopes(option);
  if (!slopes || !option.forwardMoments) return 0;
  const { assets } = option.forwardMoments;
  const forwards = slopes.map((slope, i) =>
    multiplyAdd(state[i], assets[i].growth(from, to), slope > 0 ? -assets[i].cash(from, to) : 0),
  );
  return intrinsic(option.type, option.level(forwards), option.strike);
}

/** The assets that it is written on, if the model is one of prices. */
export function underlyings({ forwardMoments, weights }: Option): readonly Asset[] {
  return forwardMoments?.assets.slice(0, weights.length) ?? [];
}

export function paysCash(option: Option, from: number, to: number): boolean {
  return underlyings(option).some((asset) => asset.cash(from, to) > 0);
}

export function snapshotOf(
  option: Option,
  { times, indices, discount }: Calendar,
  index: number,
  state: readonly Value[],
): Snapshot {
  const time = times[index];
  const expiry = times[indices[indices.length - 1]];
  const paid = multiply(intrinsic(option.type, option.level(state), option.strike), discount(time));
  const known = { time, side: HOLDER, state, owed: 0, paid };
  if (time === expiry) return { ...known, floor: 0, proxy: { value: paid, deltas: [] } };

  const european = europeanProxy(option, state, time, expiry, discount(expiry));
  const floorAt = (to: number): Value =>
    multiply(forwardFloor(option, state, time, to), discount(to));
  const next = times[indices[index < indices[0] ? 0 : lastAtOrBefore(indices, index) + 1]];
  const floor = max(floorAt(next), option.hedge === 'european' ? european.value : floorAt(expiry));
  return { ...known, floor, proxy: european };
}

/** How far each asset ends from its forward, in units of the earlier spot. The mean is zero. */
export function surprises(option: Option, from: Snapshot, to: Snapshot): Value[] {
  return underlyings(option).map((asset, i) => {
    const forward = forwardOf(asset, from.state[i], from.time, to.time);
    return multiply(subtract(to.state[i], forward), 1 / asset.growth(from.time, to.time));
  });
}

/**
 * The gain of a hedge against the variance, where that is a state. Its mean is zero only as far as
 * the scheme is right, which is enough for training.
 */
export function varianceGain({ forwardMoments }: Option, from: Snapshot, to: Snapshot): Value {
  if (!forwardMoments?.meanVariance) return 0;
  const surprise = subtract(
    to.state[1],
    forwardMoments.meanVariance(from.state[1], to.time - from.time),
  );
  return derivativeAlong([from.state[1] as Node], [surprise])(from.proxy.value);
}

/**
 * What a hedge gains between two snapshots. Its mean is zero, and it moves with the option, so
 * taking it off a cash flow takes most of the noise (Rasmussen 2005).
 */
export function hedgeGain(option: Option, from: Snapshot, to: Snapshot): Value {
  if (option.hedge === 'european') return subtract(to.proxy.value, from.proxy.value);
  const moves = surprises(option, from, to);
  return sum(from.proxy.deltas.map((delta, i) => multiply(delta, moves[i])));
}
