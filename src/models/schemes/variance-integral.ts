// The integral I of a square-root process over a step h, given both ends and the Poisson count N of
// the transition. With J = 2I/(ξh)², w₀ = κh/2, b = 2(v + v')/(ξ²h) and α = 2κθ/ξ² + 2N,
//   log E exp(-pJ) = b (w₀ coth w₀ - w coth w) + α log((w/sinh w) (sinh w₀/w₀)),  w = √(w₀² + p),
//   J = Σ χ²(2α, 4π²k² b/g_k)/(2 g_k) over k >= 1,  g_k = w₀² + π²k².
// Averaging the first over N gives the characteristic function of Broadie and Kaya (2006), with its
// Bessel function. The second is the series of Glasserman and Kim (2011). Holding N fixed is the idea
// of Choi and Kwok (2023).
import { Complex } from '../../base/math/complex.js';
import { DAMPING } from '../../engines/reference/schemes/variance-integral.js';
import {
  add,
  divide,
  lessEqual,
  max,
  multiply,
  multiplyAdd,
  select,
  sqrt,
  square,
} from '../../program/arithmetic.js';
import { Node, type Value } from '../../program/graph.js';
import type { Samplers } from '../noise/samplers.js';
import { decayIntegral } from './square-root.js';

export interface IntegralLaw {
  /** w₀ */
  root: number;
  /** b */
  ends: Value;
  /** α */
  shape: Value;
  /** I/J */
  unit: number;
}

export type IntegralSampler = (law: IntegralLaw, samplers: Samplers) => Value;

/** Of J, for each unit of b and of α. */
type Cumulants = [meanEnds: number, meanShape: number, varianceEnds: number, varianceShape: number];

/** For Cauchy's integral. Against 64, a Heston price moved by 1e-7 with 8, and 2e-13 with 16. */
const CIRCLE_POINTS = 16;
/** A term takes four of a step's 240 slots. */
const MAX_SERIES_TERMS = 56;
/** `kFourierTerms` of native/kernels/schemes/variance_integral.h. */
const FOURIER_TERMS = 32;
/** Against 20, a Heston price moved by 6e-4 with 4, 1e-7 with 8, and 2e-10 with 14. */
const AVERAGED_TERMS = 14;

function rate(root: number, k: number): number {
  return root * root + (Math.PI * k) ** 2;
}

/**
 * Taylor coefficients in p of w coth w and of (w coth w - 1)/(2w²) = Σ 1/(g_k + p). Cauchy's
 * integral gives them in full precision at any w₀, whereas their closed forms cancel near 0.
 */
function cumulants(root: number): Cumulants {
  const sums: Cumulants = [0, 0, 0, 0];
  for (let i = 0; i < CIRCLE_POINTS; i++) {
    const angle = (Math.PI * (i + 0.5)) / CIRCLE_POINTS;
    const p = new Complex(0, angle).exp().scaled(rate(root, 1) / 4);
    const squared = p.scaled(1, root * root);
    const w = squared.sqrt();
    const decay = w.scaled(-2).exp();
    const ofEnds = w.times(decay.scaled(1, 1)).over(decay.scaled(-1, 1));
    const ofShape = ofEnds.scaled(0.5, -0.5).over(squared);
    sums[0] += ofEnds.over(p).re / CIRCLE_POINTS;
    sums[1] += ofShape.re / CIRCLE_POINTS;
    sums[2] -= (2 * ofEnds.over(p).over(p).re) / CIRCLE_POINTS;
    sums[3] -= ofShape.over(p).re / CIRCLE_POINTS;
  }
  return sums;
}

/**
 * The weights of the trapezoid rule, with the last partial sums averaged binomially. Each holds its
 * term's factor ±exp(A/2), less the share exp(-A) that later periods add, so that the distribution
 * ends at 1.
 */
function fourierWeights(): number[] {
  const weights = new Array<number>(FOURIER_TERMS).fill(1);
  weights[0] = 0.5;
  for (let j = 0, mass = 2 ** -AVERAGED_TERMS, tail = 0; j < AVERAGED_TERMS; j++) {
    tail += mass;
    weights[FOURIER_TERMS - 1 - j] = tail;
    mass *= (AVERAGED_TERMS - j) / (j + 1);
  }
  return weights.map((weight, k) => (-1) ** k * 2 * Math.sinh(DAMPING / 2) * weight);
}

export const byInversion: IntegralSampler = ({ root, ends, shape, unit }, samplers) => {
  const q = 1 / decayIntegral(root, 2);
  const data = [
    root * root,
    2 * q - root,
    root - Math.log(q),
    ...cumulants(root),
    1 / rate(root, 1),
    ...fourierWeights(),
  ];
  return multiply(new Node('varianceIntegral', [ends, shape, samplers.normal()], { data }), unit);
};

/** Michael, Schucany and Haas (1976). */
function inverseGaussian(mean: Value, variance: Value, samplers: Samplers): Value {
  const spread = divide(variance, max(square(mean), 1e-200));
  const half = multiply(multiply(spread, 0.5), square(samplers.normal()));
  const factor = add(add(half, 1), sqrt(multiply(half, add(half, 2))));
  const early = lessEqual(multiply(samplers.uniform(), add(factor, 1)), factor);
  return select(early, divide(mean, factor), multiply(mean, factor));
}

/** The first terms, and an inverse Gaussian with the mean and the variance of the others. */
export const bySeries: IntegralSampler = ({ root, ends, shape, unit }, samplers) => {
  // The terms are alike until πk passes w₀, and each carries about unit/g_k of total variance.
  const terms = Math.min(MAX_SERIES_TERMS, 8 + Math.ceil(Math.max(2 * root, Math.sqrt(2 * unit))));
  // The remainder draws first, so that a bump that adds a term moves no other draw.
  const rest = cumulants(root);
  const rates = Array.from({ length: terms }, (_, i) => rate(root, i + 1));
  const arrivals = rates.map((g, i) => (2 * (Math.PI * (i + 1)) ** 2) / g);
  rates.forEach((g, i) => {
    rest[0] -= arrivals[i] / g;
    rest[1] -= 1 / g;
    rest[2] -= (2 * arrivals[i]) / (g * g);
    rest[3] -= 1 / (g * g);
  });
  const mean = multiplyAdd(ends, rest[0], multiply(shape, rest[1]));
  const variance = multiplyAdd(ends, rest[2], multiply(shape, rest[3]));
  let sum = inverseGaussian(mean, variance, samplers);

  const degrees = multiply(shape, 2);
  rates.forEach((g, i) => {
    const noncentrality = multiply(ends, 2 * arrivals[i]);
    const term = samplers.noncentralChiSquare(degrees, noncentrality, samplers.normal());
    sum = multiplyAdd(term, 1 / (2 * g), sum);
  });
  return multiply(sum, unit);
};
