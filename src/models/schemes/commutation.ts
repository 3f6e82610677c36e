// Noise commutes if (bⱼ·∇)bₖ = (bₖ·∇)bⱼ for all columns of the diffusion, and only then does a step
// without Lévy areas have strong order 1. Kloeden and Platen (1992), 10.3. The difference is bilinear,
// so it is enough to try two arbitrary mixtures of the columns at each of some scattered points.
import { dot, type Matrix } from './equation.js';

/** One point nearly always decides. The others look for a region where the formulas branch. */
const PROBES = 32;
/** The cube root of the rounding error, which is best for a central difference. */
const RELATIVE_STEP = 1e-5;
/** Well above the error of a central difference with that step. */
const TOLERANCE = 1e-6;

type Numbers = readonly number[];

/** Numbers between -1 and 1 that follow no pattern, and are the same on every call. */
function scatter(): () => number {
  let count = 0;
  return () => Math.sin(++count * count);
}

export function commutes(
  initial: Numbers,
  loadings: readonly Numbers[],
  diffusion: (state: Numbers, time: number) => Matrix,
): boolean {
  const next = scatter();
  const mixture = (): number[] => {
    const weights = loadings[0].map(next);
    return loadings.map((row) => Number(dot(row, weights)));
  };

  for (let probe = 0; probe < PROBES; probe++) {
    const reach = (3 * (probe + 1)) / PROBES;
    const point = initial.map((x) => (x === 0 ? next() : x) * Math.exp(reach * next()));
    const time = Math.exp(4 * next());
    const shock = (state: Numbers, mix: Numbers): number[] =>
      diffusion(state, time).map((row) => Number(dot(row, mix)));

    /** How the shock of one mixture changes along that of the other, and a bound on its error. */
    const slopes = (of: Numbers, along: Numbers): { slope: number; error: number }[] => {
      const direction = shock(point, along);
      const step =
        RELATIVE_STEP / Math.max(...direction.map((d, i) => Math.abs(d / point[i])), 1e-9);
      const [up, down] = [step, -step].map((h) => {
        const moved = point.map((x, i) => x + h * direction[i]);
        return shock(moved, of);
      });
      return up.map((high, i) => {
        const slope = (high - down[i]) / (2 * step);
        return { slope, error: TOLERANCE * Math.abs(slope) + (1e-12 * Math.abs(high)) / step };
      });
    };

    const [first, second] = [mixture(), mixture()];
    const [forth, back] = [slopes(first, second), slopes(second, first)];
    // A point outside the model's domain gives NaN, and so no evidence.
    const differs = (i: number): boolean =>
      Math.abs(forth[i].slope - back[i].slope) > forth[i].error + back[i].error;
    if (initial.some((_, i) => differs(i))) return false;
  }
  return true;
}
