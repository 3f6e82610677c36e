// The gains of a delta hedge, as a control (Clewlow and Carverhill 1994). With M the spot over its
// forward, Σ Δᵢ (Mᵢ₊₁ - Mᵢ) has mean 0 for any Δᵢ that is known at the start of its step, so a rough
// delta will do. It takes out what the fine steps add, which Sobol points leave in.
//
// The payoff is taken to be an option on X = Σ exposure(tᵢ) (Sᵢ₊₁ - Sᵢ) + exposure(0) (S₀ - K). Its
// delta is then a normal distribution function of E[X] over the deviation that X has left.

import { indexOf } from '../../base/grid.js';
import type { Control } from '../../estimators/target.js';
import { crossingProbability } from '../../models/paths/bridge.js';
import { TINY } from '../../models/paths/dynamics.js';
import type { Path } from '../../models/paths/path.js';
import type { Process } from '../../models/process.js';
import type { Contract } from '../../payoffs/contract.js';
import { signOf } from '../../payoffs/terms.js';
import {
  add,
  divide,
  less,
  max,
  min,
  multiply,
  multiplyAdd,
  sqrt,
  square,
  subtract,
} from '../../program/arithmetic.js';
import { present, type Value } from '../../program/graph.js';

/** A ramp of this slope stands in for the distribution function. That raised an error by 3%. */
const RAMP = 1 / 3;
/** Further from the money the hedge is all but perfect or idle, and leaves the error to rare paths. */
const NEAR_DEVIATIONS = 2;

interface Hedged {
  process: Process;
  payoff: { maturity: number };
  contract: Contract;
}

interface Outlook {
  forwards: Value[];
  /** What E[X] gains for each unit that M does, by step. */
  weights: Value[];
  /** E[X] today. */
  mean: Value;
  /** Of X, from the start of a step on. */
  deviation(step: number, state: readonly Value[]): Value;
}

/** Where the forward is known as simulated, the spot over it is a martingale. */
function canHedge({ means, forwardMoments, assets }: Process): boolean {
  return means !== undefined && forwardMoments !== undefined && assets === 1;
}

/** What a kept program must agree on: the variances are written into it as plain numbers. */
export function hedgeConstants({ forwardMoments }: Process, times: readonly number[]): Value[] {
  const { assets = [], start = [] } = forwardMoments?.() ?? {};
  return assets.flatMap(({ variance }) => times.map((time) => variance(0, time, start)));
}

/** Along `times`, which end at the maturity. */
function outlookOf({ process, contract }: Hedged, times: readonly number[]): Outlook {
  const { exposure = () => 1, proxy } = contract;
  const last = times.length - 1;
  const forwards = times.map((time) => process.means?.(time)[0] ?? 0);
  const [asset] = process.forwardMoments?.().assets ?? [];
  const weights: Value[] = [];
  const meanSquares: Value[] = [];
  let [drift, squares]: Value[] = [0, 0];
  for (let i = last - 1; i >= 0; i--) {
    const share = exposure((times[i] + times[i + 1]) / 2);
    weights[i] = multiplyAdd(forwards[i + 1], share, drift);
    drift = multiplyAdd(subtract(forwards[i + 1], forwards[i]), share, drift);
    squares = multiplyAdd(square(weights[i]), times[i + 1] - times[i], squares);
    meanSquares[i] = divide(squares, times[last] - times[i]);
  }
  const gap = proxy.strike === 'floating' ? 0 : subtract(forwards[0], proxy.strike);
  return {
    forwards,
    weights,
    mean: multiplyAdd(gap, exposure(0), drift),
    deviation: (i: number, state: readonly Value[]): Value =>
      sqrt(multiplyAdd(asset.variance(times[i], times[last], state), meanSquares[i], TINY)),
  };
}

/** Whether a hedge is likely to pay for itself, and leaves an error that ordinary paths show. */
export function isWorthHedging(hedged: Hedged, times: readonly number[]): boolean {
  const { process, payoff, contract } = hedged;
  const last = indexOf(times, payoff.maturity);
  if (!canHedge(process) || last === 0) return false;
  if (contract.barrier === undefined && !contract.exposure) return false;
  const { mean, deviation } = outlookOf(hedged, times.slice(0, last + 1));
  const start = process.forwardMoments?.().start ?? [];
  return Math.abs(present(mean)) < NEAR_DEVIATIONS * present(deviation(0, start));
}

/** The chance that the barrier is untouched at each time of the path, given the path up to then. */
function untouched(path: Path, { barrier, kink, watch, dates }: Contract): Value[] {
  if (barrier === undefined) return [];
  const side = kink?.side ?? (less(path.spot(0), barrier) ? 1 : -1);
  const watched = new Set(dates.map((date) => indexOf(path.times, date)));
  const chances: Value[] = [1];
  for (let i = 1; i < path.times.length; i++) {
    let clear: Value = 1;
    if (watch) clear = subtract(1, crossingProbability(path.bridge(i - 1), barrier, side));
    else if (watched.has(i))
      clear = side === 1 ? less(path.spot(i), barrier) : less(barrier, path.spot(i));
    chances.push(multiply(chances[i - 1], clear));
  }
  return chances;
}

/** With a barrier there are two more: the hedge, and the underlying itself, each held up to the touch. */
function gainsOf(hedged: Hedged, path: Path): Control[] {
  const { stride = 1 } = path;
  const last = indexOf(path.times, hedged.payoff.maturity);
  const times = path.times.filter((_, i) => i <= last && i % stride === 0);
  const { forwards, weights, mean, deviation } = outlookOf(hedged, times);
  const alive = untouched(path, hedged.contract);
  const slope = RAMP * signOf(hedged.contract.proxy.type);
  const ratios = forwards.map((forward, i) => multiply(path.spot(i * stride), divide(1, forward)));

  let [expected, whole, before, stopped]: Value[] = [mean, 0, 0, 0];
  for (const [i, weight] of weights.entries()) {
    const score = divide(expected, deviation(i, path.state(i * stride)));
    const delta = max(min(multiplyAdd(score, slope, 0.5), 1), 0);
    const gain = multiply(subtract(ratios[i + 1], ratios[i]), weight);
    const held = multiply(alive[i * stride] ?? 0, gain);
    expected = add(expected, gain);
    whole = multiplyAdd(delta, gain, whole);
    before = multiplyAdd(delta, held, before);
    stopped = add(stopped, held);
  }
  const scale = present(forwards[0]);
  const gains = alive.length > 0 ? [whole, before, stopped] : [whole];
  return gains.map((value) => ({ value, mean: 0, scale }));
}

/** The control, or the rest of a sentence that says why it does not apply. */
export function hedge(hedged: Hedged): { trace(path: Path): Control[] } | string {
  return canHedge(hedged.process)
    ? { trace: (path) => gainsOf(hedged, path) }
    : 'needs an equity model of one asset, an exact or martingale scheme, and no cash dividends';
}
