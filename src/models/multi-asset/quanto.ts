// An asset paid in another currency at a fixed rate (Reiner 1992). Under the paying currency's
// measure its drift is lower by c σ, where σ is its own volatility, and c is the exchange rate's
// volatility times their correlation.
import { lastAtOrBefore } from '../../base/grid.js';
import { add, max, multiply, multiplyAdd, negate, sqrt } from '../../program/arithmetic.js';
import { present, type Value } from '../../program/graph.js';
import type { EquityParts } from '../assemble.js';
import { assetOf, type ForwardMoments } from '../forward-moments.js';
import { gain, type Integral } from '../market/curves.js';
import type { Dynamics } from '../paths/dynamics.js';

/** ∫σ dt, for a volatility that is constant between the knots of its total variance. */
function integrateVolatility({ to, knots }: Integral<Value>): (time: number) => Value {
  const times = [0, ...knots.filter((knot) => knot > 0)];
  const onward = (from: number, time: number, sofar: Value): Value =>
    multiplyAdd(sqrt(max(0, gain(to, from, time))), Math.sqrt(time - from), sofar);
  const totals: Value[] = [0];
  for (let i = 1; i < times.length; i++) totals.push(onward(times[i - 1], times[i], totals[i - 1]));
  return (time) => {
    const i = lastAtOrBefore(times, time);
    return time === times[i] ? totals[i] : onward(times[i], time, totals[i]);
  };
}

/**
 * With one factor the change is a drift of -c in the Brownian motion, which keeps the scheme's order.
 * A variance must not feel it, so there ∫σ dt is the root of the step's variance times its length.
 */
function slowed(dynamics: Dynamics, drag: Value): Dynamics {
  return {
    ...dynamics,
    exact: false,
    martingale: false,
    move(state, step) {
      const shift = multiply(drag, -Math.sqrt(step.duration));
      if (dynamics.factors === 1) {
        return dynamics.move(state, { ...step, normal: () => add(step.normal(0), shift) });
      }
      const move = dynamics.move(state, step);
      const landed = multiplyAdd(sqrt(move.variance()), shift, move.state[0]);
      return { ...move, state: move.state.with(0, landed) };
    },
  };
}

/** The forward is exact for a lognormal asset, and near for the others. */
function slowedMoments(
  moments: ForwardMoments,
  drag: number,
  knots: readonly number[],
): ForwardMoments {
  const [{ market, variance }] = moments.assets;
  const travelled = integrateVolatility({ to: (time) => variance(0, time, moments.start), knots });
  const carry = (time: number): number => market.carry(time) - drag * present(travelled(time));
  return { ...moments, assets: [assetOf({ ...market, carry }, variance)] };
}

/**
 * `drag` is the c of the equation. Where the asset's total variance is `known`, the change is one
 * of its carry, and so costs nothing and keeps the step exact.
 */
export function withQuanto(parts: EquityParts, drag: Value, known?: Integral<Value>): EquityParts {
  const { market, chosen, traits: own } = parts;
  const traits = {
    ...own,
    forwardMoments: () => slowedMoments(own.forwardMoments(), present(drag), own.knots ?? []),
  };
  if (!known)
    return { market, traits, chosen: { ...chosen, dynamics: slowed(chosen.dynamics, drag) } };
  const travelled = integrateVolatility(known);
  const carry = (time: number): Value =>
    multiplyAdd(travelled(time), negate(drag), market.carry(time));
  return { market: { ...market, carry }, chosen, traits };
}
