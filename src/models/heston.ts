// dS = (r - q) S dt + √v S dW,   dv = κ(θ - v) dt + ξ √v dB,   dW dB = ρ dt. Heston (1993).
// Factor 0 is B, and factor 1 the part of W that is the spot's own.

import * as v from 'valibot';
import { between, nonNegative, record } from '../base/fields.js';
import { add, max, multiply, multiplyAdd } from '../program/arithmetic.js';
import { type EquityParts, type EquityTraits, equityProcess } from './assemble.js';
import { steadyProxy } from './black-scholes.js';
import { assetOf, type ForwardMoments } from './forward-moments.js';
import { type Inputs, NO_INPUTS } from './inputs.js';
import { checkUnits, type Market, marketFields, marketOf, offeredMarket } from './market/market.js';
import {
  correlationScale,
  type ModelParameters,
  marketScales,
  reversionScale,
  type Scale,
  type Scales,
  singleState,
} from './parameters.js';
import type { Dynamics } from './paths/dynamics.js';
import { type ModelProxy, type Process, REGULAR, type Watch } from './process.js';
import { hestonAlmostExact } from './schemes/heston-almost-exact.js';
import { hestonQe, hestonTg } from './schemes/heston-andersen.js';
import { broadieKaya, choiKwok } from './schemes/heston-exact.js';
import { hasKnownVariance } from './schemes/heston-known-variance.js';
import {
  type HestonInMarket,
  hestonEuler,
  hestonLogEuler,
  hestonLogMilstein,
  hestonMilstein,
} from './schemes/heston-taylor.js';
import { chooseScheme, type Scheme, type SchemeTable, schemeName } from './schemes/scheme.js';
import {
  decayIntegral,
  expectedTotalVariance,
  explosionTime,
  type HestonParameters,
  squareRootMoments,
} from './schemes/square-root.js';

export const hestonFields = {
  ...marketFields,
  v0: nonNegative,
  kappa: nonNegative,
  theta: nonNegative,
  xi: nonNegative,
  rho: between(-1, 1),
};

export const hestonSchema = record({ kind: v.literal('heston'), ...hestonFields });

export type Heston = v.InferOutput<typeof hestonSchema>;

const SCHEMES: SchemeTable<HestonInMarket> = {
  qe: hestonQe,
  tg: hestonTg,
  'log-euler': hestonLogEuler,
  'log-milstein': hestonLogMilstein,
  euler: hestonEuler,
  milstein: hestonMilstein,
  'almost-exact': hestonAlmostExact,
  'broadie-kaya': broadieKaya,
  'choi-kwok': choiKwok,
};

/** Here `qe` takes 1,000 steps a year to keep κh at 0.1, so the exact scheme takes over. */
const FASTEST_STEPPED_KAPPA = 100;

function explodes(model: HestonParameters, time: number): boolean {
  const hasVariance = model.v0 > 0 || model.kappa * model.theta > 0;
  return hasVariance && time >= explosionTime(model, 2);
}

/**
 * For `qe`: short against the maturity, the mean reversion and the variance's own noise. The aim is
 * a bias under 0.3% of the price plus 1e-4 of the spot. On Andersen's three cases it was under 0.01.
 */
function longestStep(
  { kappa, xi }: HestonParameters,
  maturity: number,
  watches: readonly Watch[],
): number {
  const step = Math.min(maturity / 48, 1 / 16, 0.1 / kappa, 0.045 / xi ** 2);
  // The bridge knows little of how the variance moves within a step, which an extreme feels most.
  return watches.includes('extreme') ? step / 3 : step;
}

function parametersOf(model: HestonParameters): ModelParameters {
  const varianceScale: Scale = ({ size, years }) =>
    Math.max(size, expectedTotalVariance(model, years) / years / 2) || 0.01;
  const scales: Scales<Heston> = {
    ...marketScales,
    v0: varianceScale,
    kappa: reversionScale,
    theta: varianceScale,
    xi: ({ size }) => Math.max(size, 0.2),
    rho: correlationScale,
  };
  return {
    ...singleState<Heston>('spot', 'v0', scales, ['amount', 'xi', 'kappa']),
    volatilities: [{ keys: ['v0'], byRoot: true }],
    noise: 'xi',
    isolated: hasKnownVariance(model) ? 'xi' : undefined,
  };
}

function forwardMoments(model: HestonParameters, market: Market): ForwardMoments {
  const asset = assetOf(market, (from, to, [, variance]) => {
    const memory = decayIntegral(model.kappa, to - from);
    return multiplyAdd(max(variance, 0), memory, model.theta * Math.max(0, to - from - memory));
  });
  return {
    assets: [asset],
    correlation: [[1]],
    start: [market.spot, model.v0],
    lognormal: false,
    meanVariance(variance, time) {
      const [decay, inflow] = squareRootMoments(model, time);
      return multiplyAdd(variance, decay, inflow);
    },
  };
}

/** Heston's model with its variance frozen, so that both factors still drive the spot. */
function proxyOf(given: Omit<Heston, 'kind'>, maturity: number): ModelProxy {
  const { model } = steadyProxy(given, expectedTotalVariance(given, maturity) / maturity);
  const v0 = model.volatility ** 2;
  const frozen = { v0, theta: v0, kappa: 0, xi: 0, rho: given.rho };
  return { model, process: heston({ ...model, ...frozen, kind: 'heston' }) };
}

/** The variance's own quadratic variation is ξ² ∫ v dt, here by the trapezoid rule. */
function varianceBridge({ xi }: HestonParameters): Dynamics['bridgeOf'] {
  return (state, from, to, { duration }) => {
    const variance = multiply(max(add(from[state], to[state]), 0), (xi * xi * duration) / 2);
    return { coordinates: 'linear', from: from[state], to: to[state], variance };
  };
}

export function hestonParts(
  model: Omit<Heston, 'kind'> & { kind: string },
  scheme: Scheme = model.kappa > FASTEST_STEPPED_KAPPA ? 'broadie-kaya' : 'qe',
  inputs = NO_INPUTS,
): EquityParts {
  // The kernels take the variance's parameters as plain numbers, so only the market is offered.
  const market = offeredMarket(model, inputs);
  const chosen = chooseScheme(model.kind, SCHEMES, scheme, { ...model, market });
  const { exact } = chosen.dynamics;
  const refinement = exact || schemeName(scheme) === 'qe' ? 1 : 8;
  const traits: EquityTraits = {
    names: ['S', 'v'],
    loadings: [model.rho, Math.sqrt(1 - model.rho ** 2)],
    exactBridge: false,
    jumps: false,
    regularity: {
      ...REGULAR,
      feller: (2 * model.kappa * model.theta) / model.xi ** 2,
      // These steps are one kernel each, and make no comparison.
      branchesJump: !['qe', 'log-euler'].includes(schemeName(scheme)),
      startsStill: model.v0 === 0,
    },
    parameters: () => parametersOf(model),
    forwardMoments: () => forwardMoments(model, marketOf(model)),
    proxy: (maturity) => proxyOf(model, maturity),
    longestStep: (maturity, watches) =>
      exact && watches.length === 0 ? maturity : longestStep(model, maturity, watches) / refinement,
    explodes: (time) => explodes(model, time),
    warnings: [
      ...checkUnits('model.v0', model.v0, 3),
      ...checkUnits('model.theta', model.theta, 3),
    ],
  };
  const dynamics = { ...chosen.dynamics, bridgeOf: varianceBridge(model) };
  return { market, chosen: { ...chosen, dynamics }, traits };
}

export function heston(model: Heston, scheme?: Scheme, inputs?: Inputs): Process {
  return equityProcess(hestonParts(model, scheme, inputs));
}
