// How short a step must be to follow a local volatility with spikes or dips. A diffusion lingers
// where σ is low, so over ground that it crosses often it feels the harmonic mean of σ², and a step
// that leaps that ground feels the plain mean. The two differ by the variance of log σ about its
// trend, which is measured here by second differences over the reach d of one step:
//   roughness = E[(log σ(x + d) - 2 log σ(x) + log σ(x - d))²],   x = log S.
// The mean is over a normal law of x as wide as the paths spread, and over the time to maturity.
import { bracket, rowAt, type Surface } from './surface.js';

// On 32 random surfaces with spikes, dips or noise, a call on a grid that met this was within 0.1
// of a volatility point, and up to 11 points off without it. At 0.001 the grids were 2 to 64 times
// as fine.
const SMOOTH_ENOUGH = 0.015;
/** The law of x is cut at this many standard deviations, and summed over at least as many points. */
const REACH = 3;
const POINTS = 24;
/** A limit on the cost: the most times at which the surface is read. */
const MOST_SLICES = 16;
/** A limit: by then the step is far shorter than any grid allows. */
const MOST_HALVINGS = 12;
/** A volatility of zero counts as this share of the usual one, so that it has a logarithm. */
const FLOOR = 0.05;

/** The roughness at one time, as a function of the step. */
function sliceOf(surface: Surface, spot: number, time: number): (step: number) => number {
  const row = rowAt(surface, time);
  const volatilityAt = (x: number): number => {
    const [j, next, share] = bracket(surface.spots, spot * Math.exp(x));
    return row[j] + share * (row[next] - row[j]);
  };
  const evenly = (width: number): number[] =>
    Array.from({ length: POINTS + 1 }, (_, i) => width * ((2 * i) / POINTS - 1));
  // Today's spot may itself sit in a dip, so the usual volatility is that of its neighbourhood.
  const near = evenly(0.2 * Math.sqrt(time)).map(volatilityAt);
  const usual = Math.hypot(...near) / Math.sqrt(near.length);
  const deviation = usual * Math.sqrt(time);
  if (deviation === 0) return () => 0;

  // The knots are among the points, so that no spike can hide between two of them.
  const knots = surface.spots.map((knot) => Math.log(knot / spot));
  const points = knots
    .filter((x) => Math.abs(x) < REACH * deviation)
    .concat(evenly(REACH * deviation))
    .sort((a, b) => a - b);
  const weights = points.map((x, i) => {
    const width = ((points[i + 1] ?? x) - (points[i - 1] ?? x)) / (2 * deviation);
    return (width * Math.exp(-((x / deviation) ** 2) / 2)) / Math.sqrt(2 * Math.PI);
  });
  const level = (x: number): number => Math.max(volatilityAt(x), FLOOR * usual);
  const levels = points.map(level);
  return (step) => {
    const reach = usual * Math.sqrt(step);
    return points.reduce((total, x, i) => {
      const bend = Math.log((level(x + reach) * level(x - reach)) / levels[i] ** 2);
      return total + weights[i] * bend ** 2;
    }, 0);
  };
}

/**
 * The step, halved until the surface is smooth over it. Halving keeps the grid, and so the draws,
 * under nearly every small change of the surface.
 */
export function smoothStep(surface: Surface, spot: number, maturity: number, step: number): number {
  if (surface.spots.length === 1 || maturity === 0) return step;
  const count = Math.min(1 + surface.times.filter((time) => time < maturity).length, MOST_SLICES);
  const slices = Array.from({ length: count }, (_, i) =>
    sliceOf(surface, spot, (maturity * (i + 0.5)) / count),
  );
  const isRough = (length: number): boolean =>
    slices.reduce((total, roughness) => total + roughness(length), 0) > count * SMOOTH_ENOUGH;
  let halvings = 0;
  while (halvings < MOST_HALVINGS && isRough(step / 2 ** halvings)) halvings++;
  return step / 2 ** halvings;
}
