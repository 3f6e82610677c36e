// The quantile of Heston's integrated variance over a step, by inverting its characteristic
// function, after Broadie and Kaya (2006). src/models/schemes/variance-integral.ts has the law of J:
//   log E exp(-pJ) = b (w₀ coth w₀ - w coth w) + α log((w/sinh w) (sinh w₀/w₀)),  w = √(w₀² + p).
// The distribution function is the Fourier series of Abate and Whitt (1995), damped by exp(-A) and
// summed with Euler's weights. Newton's method solves F = Φ(Z) for the logarithm of J.
import { Complex } from '../../../base/math/complex.js';
import { normalDensity, normalQuantile } from '../../../base/math/normal.js';
import { type Kernel, lanewise } from '../kernel.js';

/** Leaves room for bisection. A ten-year Heston price kept every bit with 4. */
const MAX_NEWTON_STEPS = 40;
/** The A above, and `kDamping` of the native kernel. The series errs by about exp(-A), or 1e-7. */
export const DAMPING = 16;

/** `law` is `VarianceIntegral` of the native kernel. */
function quantile(law: Float64Array): (ends: number, shape: number, normal: number) => number {
  const [rootSquared, endsLevel, shapeLevel] = law;
  const [meanEnds, meanShape, varianceEnds, varianceShape, tailScale] = law.subarray(3);
  const weights = law.subarray(8);

  /** q stays near the real axis, so its principal logarithm is the continuous one. */
  const logTransform = (ends: number, shape: number, p: Complex): Complex => {
    const w = p.scaled(1, rootSquared).sqrt();
    const q = w.over(w.scaled(-2).exp().scaled(-1, 1));
    const ofEnds = w.minus(q.scaled(2)).scaled(1, endsLevel);
    return ofEnds.scaled(ends).plus(q.log().minus(w).scaled(1, shapeLevel).scaled(shape));
  };

  /** At origin + offset, with its derivative by the logarithm of the offset. */
  const distribution = (ends: number, shape: number, origin: number, offset: number): number[] => {
    let [probability, slope] = [0, 0];
    weights.forEach((weight, k) => {
      const node = new Complex(DAMPING / 2, Math.PI * k);
      const p = node.scaled(1 / offset);
      const term = logTransform(ends, shape, p).plus(p.scaled(origin)).exp();
      probability += weight * term.over(node).re;
      slope += weight * term.re;
    });
    return [probability, slope];
  };

  return (ends, shape, normal) => {
    const mean = ends * meanEnds + shape * meanShape;
    const deviation = Math.sqrt(ends * varianceEnds + shape * varianceShape);
    const variation = deviation / (mean + 1e-100);
    const logVariance = Math.log(1 + variation * variation);
    // Further out, the series' own error would decide the quantile.
    const z = Math.max(-5.5, Math.min(5.5, normal));
    const lognormal = mean * Math.exp(Math.sqrt(logVariance) * z - logVariance / 2);
    // A law this narrow is lognormal to more digits than its transform keeps.
    if (!(variation > 1e-3 && mean > 1e-30)) return lognormal;

    // Less than 1e-11 of the law lies below the origin, and less than 2e-8 beyond either bound.
    const origin = Math.max(0, mean - 7 * deviation);
    let low = Math.log(Math.min(deviation, mean / (200 * variation * variation)));
    let high = Math.log(mean - origin + 6 * deviation + 18 * tailScale);
    let position = Math.max(low, Math.min(high, Math.log(Math.max(lognormal - origin, 1e-300))));

    for (let i = 0, moved = true; i < MAX_NEWTON_STEPS && moved; i++) {
      const [probability, slope] = distribution(ends, shape, origin, Math.exp(position));
      const score = normalQuantile(probability);
      if (score < z) low = position;
      else high = position;
      const newton = position + ((z - score) * normalDensity(score)) / slope;
      const trusted = newton >= low && newton <= high && Math.abs(score) < 6;
      const next = trusted ? newton : (low + high) / 2;
      moved = Math.abs(next - position) > 1e-6;
      position = next;
    }
    return origin + Math.exp(position);
  };
}

export const varianceIntegral: Kernel = {
  results: 1,
  run: (instruction, tile) => lanewise(quantile(instruction.data)).run(instruction, tile),
};
