// dX = κ(θ - X) dt + σ dW. Uhlenbeck and Ornstein (1930), Vasicek (1977).
import * as v from 'valibot';
import { finite, nonNegative, record } from '../base/fields.js';
import { multiplyAdd } from '../program/arithmetic.js';
import { plainProcess } from './assemble.js';
import { discountFields } from './market/market.js';
import { discountScale, halfOfIt, reversionScale, type Scales, singleState } from './parameters.js';
import { type Process, REGULAR, type Watch } from './process.js';
import { type Equation, scalarEquation } from './schemes/equation.js';
import { euler } from './schemes/euler.js';
import { implicitEuler } from './schemes/implicit-euler.js';
import { type MeanReverting, meanReverting } from './schemes/mean-reverting.js';
import { chooseScheme, type Scheme, type SchemeTable } from './schemes/scheme.js';

export const ornsteinUhlenbeckSchema = record({
  kind: v.literal('ornstein-uhlenbeck'),
  x0: finite,
  kappa: nonNegative,
  theta: finite,
  sigma: nonNegative,
  ...discountFields,
});

export type OrnsteinUhlenbeck = v.InferOutput<typeof ornsteinUhlenbeckSchema>;

// The noise is additive, so Milstein's correction is zero, and Euler's step has its order.
const order = { strong: 1, weak: 1 };
const explicit = { ...euler, order };

const SCHEMES: SchemeTable<MeanReverting & Equation> = {
  exact: meanReverting,
  euler: explicit,
  milstein: explicit,
  'runge-kutta': explicit,
  'implicit-euler': { ...implicitEuler, order },
};

const SCALES: Scales<OrnsteinUhlenbeck> = {
  x0: 'start',
  kappa: reversionScale,
  theta: ({ spread }) => spread,
  sigma: halfOfIt,
  rate: discountScale,
};

export function revertingMean({ x0, kappa, theta }: MeanReverting, time: number): number {
  return x0 * Math.exp(-kappa * time) - theta * Math.expm1(-kappa * time);
}

export function ornsteinUhlenbeck(model: OrnsteinUhlenbeck, scheme: Scheme = 'exact'): Process {
  const { x0, kappa, theta, sigma } = model;
  const equation = scalarEquation(
    x0,
    (x) => multiplyAdd(x, -kappa, kappa * theta),
    () => sigma,
  );
  const chosen = chooseScheme(model.kind, SCHEMES, scheme, { ...model, ...equation });
  const { exact } = chosen.dynamics;

  // Euler's variance is off by a share κh/2, and the Brownian bridge by about (κh)²/12.
  // These steps left 0.05% in a call under Euler, and under 0.05% in a lookback.
  const longestStep = (maturity: number, watches: readonly Watch[]): number => {
    if (!exact) return Math.min(maturity / 16, 0.002 / kappa);
    return watches.length === 0 ? maturity : Math.min(maturity, 0.02 / kappa);
  };

  return plainProcess(model.rate, chosen, {
    names: ['X'],
    positive: false,
    loadings: [1],
    exactBridge: kappa === 0,
    regularity: REGULAR,
    longestStep,
    parameters: () => singleState('x0', 'sigma', SCALES, ['kappa']),
    gaussianDecay: exact ? (duration) => Math.exp(-kappa * duration) : undefined,
    means: exact ? (time) => [revertingMean(model, time)] : undefined,
  });
}
