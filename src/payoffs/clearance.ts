// A discrete barrier under one lognormal factor, with the foremost normal z integrated out. Each log
// spot is aᵢ + bᵢ z with bᵢ > 0, so a path stays below a barrier B exactly when
//   z < min (log B - aᵢ)/bᵢ,
// and what it pays over any range of z is Black's formula between two limits. A barrier below is
// turned over. Achtsis, Cools and Nuyens, "Conditional sampling for barrier option pricing under the
// LT method" (2013).

import { indexOf } from '../base/grid.js';
import type { Heading } from '../models/noise/line.js';
import { safeLog } from '../models/paths/dynamics.js';
import type { Path } from '../models/paths/path.js';
import {
  divide,
  exp,
  max,
  min,
  multiply,
  multiplyAdd,
  negate,
  normalCdf,
  sqrt,
  square,
  subtract,
} from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import { isClear, type Monitor } from './survival.js';

/** Stands for an infinite z: the normal has no mass beyond it. */
const BEYOND = 1e3;

export interface Clearance {
  /** The chances that it is never touched, and that it is. */
  alive: Value;
  touched: Value;
  /** Today's value of 1 paid at the hit. */
  hitValue: Value;
  /** What a call (1) or a put (-1) pays on average at maturity, from the paths of each kind. */
  option(sign: number, strike: number): { alive: Value; touched: Value };
}

/** `path` is that of z = 0. */
export function clearanceOf(path: Path, heading: Heading, monitor: Monitor): Clearance {
  const { barrier, direction, dates = [], maturity } = monitor;
  const { times } = path;
  const last = indexOf(times, maturity);
  const slopes: Value[] = [0];
  for (let step = 0; step < last; step++) {
    const deviation = sqrt(path.bridge(step).variance);
    slopes.push(multiplyAdd(deviation, direction * heading(step, 0), slopes[step]));
  }
  const meeting = (logLevel: Value, index: number): Value =>
    multiply(subtract(logLevel, path.logSpot(index)), divide(1, slopes[index]));

  let limit: Value = BEYOND;
  let [hitValue, touched]: Value[] = [0, 0];
  for (const date of dates) {
    const index = indexOf(times, date);
    if (index > 0) limit = min(limit, meeting(Math.log(barrier), index));
    else if (!isClear(path.spot(0), monitor)) limit = -BEYOND;
    if (!monitor.paysAtHit) continue;
    const before = touched;
    touched = normalCdf(negate(limit));
    hitValue = multiplyAdd(subtract(touched, before), path.discount(times[index]), hitValue);
  }

  return {
    alive: normalCdf(limit),
    touched: normalCdf(negate(limit)),
    hitValue,
    option(sign, strike) {
      const side = sign * direction;
      const forward = exp(multiplyAdd(square(slopes[last]), 0.5, path.logSpot(last)));
      /** From the z that lie past this one, on the side that pays. */
      const past = (z: Value): Value => {
        const asset = multiply(forward, normalCdf(multiply(subtract(slopes[last], z), side)));
        return multiply(multiplyAdd(normalCdf(multiply(z, -side)), -strike, asset), sign);
      };
      const atStrike = meeting(safeLog(strike), last);
      const outer = past((side > 0 ? max : min)(atStrike, limit));
      const inner = subtract(past(atStrike), outer);
      return side > 0 ? { alive: inner, touched: outer } : { alive: outer, touched: inner };
    },
  };
}
