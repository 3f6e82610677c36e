// Gamma and noncentral chi-square draws, for parameters of any size that may vary by path.
// Each is exact in law under any Noise: its first trial takes the Noise's draws, and a rejected
// trial is repeated on pseudo-random numbers that nothing else uses.
import {
  add,
  less,
  log,
  max,
  multiply,
  multiplyAdd,
  select,
  sqrt,
  square,
} from '../../program/arithmetic.js';
import { Node, type Value } from '../../program/graph.js';
import { type Noise, SLOTS, slotDimension } from './noise.js';

/** From this shape up, fewer than one gamma draw in 1,000 is rejected. */
const RARELY_REJECTED_SHAPE = 32;

/** Independent draws within one step. Each call takes the next of the scheme's slots. */
export class Samplers {
  #slot = SLOTS.scheme;

  constructor(
    private readonly noise: Noise,
    private readonly step: number,
  ) {}

  normal(): Value {
    return this.noise.normal(this.step, this.#slot++);
  }

  uniform(): Value {
    return this.noise.uniform(this.step, this.#slot++);
  }

  /** Of unit scale. Rises with `normal`, except where the first trial fails. Takes one slot. */
  gamma(shape: Value, normal: Value): Value {
    const retries = slotDimension(this.step, this.#slot);
    const uniform = this.uniform();
    return shape === 0 ? 0 : new Node('gamma', [shape, normal, uniform], retries);
  }

  /**
   * The same law, by inversion where rejections would be common. That is several times slower, but a
   * rejected draw forgets its normal, and importance sampling would miss its share of the tail.
   */
  monotoneGamma(shape: Value, normal: Value): Value {
    const small = less(shape, RARELY_REJECTED_SHAPE);
    const inverted = new Node('gammaQuantile', [select(small, shape, 0), normal]);
    return select(small, inverted, this.gamma(shape, normal));
  }

  /**
   * χ²(d, λ), of which `normal` is the shifted normal. Takes three slots.
   * For d >= 1 it is (Z + √λ)² + χ²(d - 1). For any d it is χ²(d + 2N), with N the arrivals of a unit
   * Poisson process by time λ/2. If the first comes at E < λ/2, what is left is χ²(d + 2, λ - 2E).
   */
  noncentralChiSquare(degrees: Value, noncentrality: Value, normal: Value): Value {
    const shifted = (centre: Value): Value => square(add(normal, sqrt(centre)));
    // Drawn on both branches, so that a bump across d = 1 leaves the later slots where they were.
    const left = multiplyAdd(log(this.uniform()), 2, noncentrality);
    if (typeof degrees === 'number' && degrees >= 1) {
      return multiplyAdd(this.gamma((degrees - 1) / 2, this.normal()), 2, shifted(noncentrality));
    }
    const arrived = less(0, left);
    const central = this.gamma(multiply(add(degrees, arrived), 0.5), this.normal());
    return multiplyAdd(central, 2, multiply(arrived, shifted(max(left, 0))));
  }
}
