// Every option of one maturity, and its slopes by the model's parameters, from one set of values of
// the cumulant function K. Per unit of the forward, the call at the log strike k is
//   (1 / 2πi) ∫ exp(K(z) - (z - 1)k) dz / z(z - 1),   up a line Re z = α, plus the poles' residues.
// The trapezoid rule with the step 2π / L adds in the damped prices at k ± L, k ± 2L and so on. Their
// intrinsic parts are a geometric series, which is taken out, and Chernoff's bound gives the L at
// which the rest is negligible. Source: Lee, "Option pricing by transform methods" (2004).

import { Complex } from '../base/math/complex.js';
import { minimise } from '../base/math/minimise.js';

/** The law of X = log(S / F), as a function of some parameters. */
export interface Law {
  parameters: number;
  /** K on the real axis: Infinity where the moment has exploded. */
  logMoment(order: number): number;
  /**
   * Writes K(z), then its slope by each parameter, as real and imaginary parts in turn. Returns a
   * bound on the real part of K from there on up the line.
   */
  cumulant(z: Complex, into: Float64Array): number;
}

/** Of the option out of the money, per unit of the lesser of the forward and the strike. */
export interface SmilePoint {
  value: number;
  slopes: number[];
}

/** The error of a line, as a share of the size of its integrand. */
const TOLERANCE = 1e-11;
/** A price that is a smaller share than this is taken again, along a line that suits it better. */
const RESOLVED = 1e-7;
const MAX_LINES_A_WING = 3;
/** Only a law that is nearly an atom needs more. Cutting it short blurs the atom. */
const MAX_NODES = 4096;
/** The logarithms of the least and the greatest distance from a pole at which a moment is tried. */
const ORDERS = [-9, 9] as const;

interface Line {
  order: number;
  logMoment: number;
  period: number;
  /** For the price and for each slope, the terms of the sum: real and imaginary parts in turn. */
  terms: number[][];
}

/** The order that lies exp(`logDistance`) beyond `from`, or beyond the pole if that is farther out. */
function orderBeyond(from: number, side: number, logDistance: number): number {
  return (side > 0 ? Math.max(from, 1) : Math.min(from, 0)) + side * Math.exp(logDistance);
}

/** How far out in the log strike the prices, damped for the line at `order`, are negligible. */
function reachOf(law: Law, order: number, logMoment: number, side: number): number {
  const bound = (logDistance: number): number => {
    const other = orderBeyond(order, side, logDistance);
    return (law.logMoment(other) - logMoment - Math.log(TOLERANCE)) / Math.abs(other - order);
  };
  const atPole = (-logMoment - Math.log(TOLERANCE)) / (side > 0 ? 1 - order : order);
  return Math.min(bound(minimise(bound, ...ORDERS, 0.2)), atPole > 0 ? atPole : Infinity);
}

function lineAt(law: Law, order: number, levels: readonly number[]): Line {
  const logMoment = law.logMoment(order);
  const [least, most] = [Math.min(...levels), Math.max(...levels)];
  const period = Math.max(
    Math.max(reachOf(law, order, logMoment, 1), most) - Math.min(least, 0),
    Math.max(reachOf(law, order, logMoment, -1), -least) + Math.max(most, 0),
  );
  const step = (2 * Math.PI) / period;
  const values = new Float64Array(2 + 2 * law.parameters);
  const terms = Array.from({ length: 1 + law.parameters }, (): number[] => []);
  for (let node = 0; node < MAX_NODES; node++) {
    const z = new Complex(order, node * step);
    const ceiling = law.cumulant(z, values);
    const { re, im } = new Complex(values[0] - logMoment, values[1])
      .exp()
      .over(z.times(z.scaled(1, -1)))
      .scaled((node === 0 ? 1 : 2) / period);
    terms[0].push(re, im);
    for (let i = 1; i < terms.length; i++) {
      const [slopeRe, slopeIm] = [values[2 * i], values[2 * i + 1]];
      terms[i].push(re * slopeRe - im * slopeIm, re * slopeIm + im * slopeRe);
    }
    if (Math.exp(ceiling - logMoment) < TOLERANCE * z.im) break;
  }
  return { order, logMoment, period, terms };
}

function pointOn(line: Line, level: number): SmilePoint & { resolved: boolean } {
  const { order, logMoment, period, terms } = line;
  const count = terms[0].length;
  const turn = (2 * Math.PI * level) / period;
  const [turnCos, turnSin] = [Math.cos(turn), Math.sin(turn)];
  const waves = [1, 0];
  for (let i = 2; i < count; i += 2) {
    const [cos, sin] = [waves[i - 2], waves[i - 1]];
    waves.push(cos * turnCos - sin * turnSin, sin * turnCos + cos * turnSin);
  }
  const unit = Math.min(1, Math.exp(level));
  const size = Math.exp(logMoment - (order - 1) * level) / unit;
  const [sum, ...slopes] = terms.map((column) => {
    let total = 0;
    for (let i = 0; i < count; i += 2) total += column[i] * waves[i] + column[i + 1] * waves[i + 1];
    return total * size;
  });
  const sign = level < 0 ? -1 : 1;
  const residues =
    Math.exp(level) / Math.expm1(sign * order * period) -
    1 / Math.expm1(sign * (order - 1) * period);
  const value = sum + (sign * residues) / unit;
  if (value > TOLERANCE * size) return { value, slopes, resolved: value > RESOLVED * size };
  return { value: TOLERANCE * size, slopes: slopes.fill(0), resolved: false };
}

/** Short of the saddle point for a strike, which may lie too near the first moment that explodes. */
function orderFor(law: Law, level: number, side: number): number {
  const height = (logDistance: number): number => {
    const order = orderBeyond(0.5, side, logDistance);
    return law.logMoment(order) - order * level;
  };
  return orderBeyond(0.5, side, minimise(height, ...ORDERS, 0.1) + Math.log(0.7));
}

/** The options at the log strikes `levels`, each to about four digits even where it is tiny. */
export function smileOf(law: Law, levels: readonly number[]): SmilePoint[] {
  const centre = lineAt(law, 0.5, levels);
  const points = levels.map((level) => pointOn(centre, level));
  for (const side of [1, -1]) {
    for (let lines = 0; lines < MAX_LINES_A_WING; lines++) {
      const left = [...levels.keys()].filter((i) => !points[i].resolved && side * levels[i] > 0);
      if (left.length === 0) break;
      const wing = left.map((i) => levels[i]);
      const nearest = side * Math.min(...wing.map(Math.abs));
      const line = lineAt(law, orderFor(law, nearest, side), wing);
      for (const i of left) points[i] = pointOn(line, levels[i]);
    }
  }
  return points;
}
