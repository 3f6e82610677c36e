// Traces a path, step by step. In log coordinates S(t) = F(t) exp(x(t)), with the forward F kept
// outside the steps: scenarios that differ only in the spot or the rates then share all of x.

import { unsupported } from '../../base/errors.js';
import { indexOf, isAfter } from '../../base/grid.js';
import { remembered } from '../../base/remembered.js';
import { abs, add, exp, less, log, max, multiply, subtract } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import type { Market } from '../market/market.js';
import type { Noise } from '../noise/noise.js';
import { skewed } from './bridge.js';
import { type Dynamics, landing, type Move, safeLog, stepAt } from './dynamics.js';
import type { Bridge, OwnLaw, Path } from './path.js';

/** Past this, exp(known part) exp(x) could be 0 times ∞. */
const MAX_FACTORED_EXPONENT = 100;

/** spot exp(known + x). With `known` kept out of the exponential, scenarios share exp(x). */
export function grown(spot: Value, known: Value, x: Value): Value {
  if (less(MAX_FACTORED_EXPONENT, abs(known))) return exp(add(x, add(log(spot), known)));
  return multiply(exp(x), multiply(spot, exp(known)));
}

type PathMarket = Pick<Market<Value>, 'spot' | 'carry' | 'discount' | 'cashDividends'>;

function dividendsByIndex(market: PathMarket, times: readonly number[]): Map<number, Value> {
  const amounts = new Map<number, Value>();
  for (const { time, amount } of market.cashDividends) {
    if (isAfter(time, times[times.length - 1])) continue;
    const index = indexOf(times, time);
    amounts.set(index, add(amounts.get(index) ?? 0, amount));
  }
  return amounts;
}

export function tracePath(
  market: PathMarket,
  dynamics: Dynamics,
  times: readonly number[],
  noise: Noise,
  offset?: (law: OwnLaw) => Value,
): Path {
  const { coordinates } = dynamics;
  const inLogs = coordinates === 'log';
  const exponent = remembered((index) =>
    add(market.carry(times[index]), dynamics.logDrift?.(times[index]) ?? 0),
  );
  const logStart = log(market.spot);
  const level = (index: number): Value => add(logStart, exponent(index));
  const toSpot = (x: Value, index: number): Value =>
    inLogs ? grown(market.spot, exponent(index), x) : x;

  const dividends = dividendsByIndex(market, times);
  const exDividendSpots = new Map<number, Value>();
  const payDividend = (state: readonly Value[], index: number): readonly Value[] => {
    const amount = dividends.get(index);
    if (amount === undefined) return state;
    const spot = max(subtract(toSpot(state[0], index), amount), 0);
    exDividendSpots.set(index, spot);
    return state.with(0, inLogs ? subtract(safeLog(spot), level(index)) : spot);
  };

  const move = (state: readonly Value[], index: number): Move => {
    const step = stepAt(times, index, noise);
    if (!offset) return dynamics.move(state, step);
    const own = dynamics.factors - 1;
    const centre = dynamics.move(state, {
      ...step,
      normal: (factor) => (factor === own ? 0 : step.normal(factor)),
    });
    const mean = add(landing(centre)[0], level(index + 1));
    const shift = offset({
      step: index,
      mean,
      variance: centre.ownVariance?.() ?? 0,
      normal: step.normal(own),
    });
    return { ...centre, state: centre.state.with(0, add(centre.state[0], shift)) };
  };

  const states = [payDividend(dynamics.initial, 0)];
  const moves: Move[] = [];
  for (let index = 0; index + 1 < times.length; index++) {
    moves.push(move(states[index], index));
    states.push(payDividend(landing(moves[index]), index + 1));
  }

  const observed = (state: readonly Value[], index: number): readonly Value[] =>
    dynamics.observe?.(state, times[index]) ?? state;
  const coordinateOf = (state: readonly Value[], index: number): Value =>
    inLogs ? add(state[0], level(index)) : observed(state, index)[0];
  const coordinate = (index: number): Value => coordinateOf(states[index], index);
  const spot = (index: number): Value =>
    exDividendSpots.get(index) ?? (inLogs ? toSpot(states[index][0], index) : coordinate(index));
  const state = remembered((index) => observed(states[index], index).with(0, spot(index)));
  const bridge = (step: number, of = 0): Bridge => {
    if (of > 0) {
      const other = dynamics.bridgeOf?.(
        of,
        state(step),
        state(step + 1),
        stepAt(times, step, noise),
      );
      if (other) return other;
      throw unsupported(
        'model',
        'has no bridge for that state, so a barrier on it must have dates',
      );
    }
    const plain = {
      coordinates,
      from: coordinate(step),
      to: coordinateOf(moves[step].state, step + 1),
      variance: moves[step].variance(),
    };
    const skew = (dynamics.skew ?? 0) * (times[step + 1] - times[step]);
    return skewed(moves[step].displace?.(plain) ?? plain, skew);
  };
  return {
    times,
    noise,
    discount: market.discount,
    spot,
    state,
    logSpot: (index) => (inLogs ? coordinate(index) : safeLog(spot(index))),
    bridge,
    steer: (steering) => tracePath(market, dynamics, times, noise, steering),
  };
}
