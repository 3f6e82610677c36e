// dX = κ(θ - X) dt + σ dW. Uhlenbeck and Ornstein (1930), Vasicek (1977).
import * as v from 'valibot';
import { finite, nonNegative, record } from '../job/fields.js';
import { discountFields } from '../market/market.js';
import {
  type MeanReverting,
  meanRevertingEuler,
  meanRevertingExact,
  meanRevertingImplicit,
} from '../schemes/mean-reverting.js';
import { chooseScheme, type Scheme, type SchemeTable } from '../schemes/scheme.js';
import { type Process, plainProcess, type Watch } from './process.js';

export const ornsteinUhlenbeckSchema = record({
  kind: v.literal('ornstein-uhlenbeck'),
  x0: finite,
  kappa: nonNegative,
  theta: finite,
  sigma: nonNegative,
  ...discountFields,
});

export type OrnsteinUhlenbeck = v.InferOutput<typeof ornsteinUhlenbeckSchema>;

const SCHEMES: SchemeTable<MeanReverting> = {
  exact: meanRevertingExact,
  euler: meanRevertingEuler,
  milstein: meanRevertingEuler,
  'runge-kutta': meanRevertingEuler,
  'implicit-euler': meanRevertingImplicit,
};

export function revertingMean({ x0, kappa, theta }: MeanReverting, time: number): number {
  return x0 * Math.exp(-kappa * time) - theta * Math.expm1(-kappa * time);
}

export function ornsteinUhlenbeck(model: OrnsteinUhlenbeck, scheme: Scheme = 'exact'): Process {
  const chosen = chooseScheme(model.kind, SCHEMES, scheme, model);
  const { exact } = chosen.dynamics;

  // Euler's variance is off by a share κh/2, and the Brownian bridge by about (κh)²/12.
  const longestStep = (maturity: number, watches: readonly Watch[]): number => {
    if (!exact) return Math.min(maturity / 16, 0.002 / model.kappa);
    return watches.length === 0 ? maturity : Math.min(maturity, 0.02 / model.kappa);
  };

  return plainProcess(model.rate, chosen, {
    names: ['X'],
    positive: false,
    loadings: [1],
    exactBridge: model.kappa === 0,
    longestStep,
    means: exact ? (time) => [revertingMean(model, time)] : undefined,
  });
}
