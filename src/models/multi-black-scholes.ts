// dSᵢ = (r - qᵢ) Sᵢ dt + σᵢ Sᵢ dWᵢ,   dWᵢ dWⱼ = ρᵢⱼ dt.
// Each asset takes the exact lognormal step. Where volatilities are curves, the grid holds all their
// knots: over a step on which each σᵢ is constant, the log returns have correlation ρᵢⱼ exactly.
import * as v from 'valibot';
import { list, positive, record } from '../base/fields.js';
import { max, multiply, multiplyAdd, sqrt } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import { type EquityTraits, equityProcess } from './assemble.js';
import { type BlackScholes, blackScholes, blackScholesScales } from './black-scholes.js';
import { assetOf, knownVariance } from './forward-moments.js';
import { NO_INPUTS, offer } from './inputs.js';
import {
  type Correlation,
  correlationSchema,
  factorise,
  MAX_CORRELATED,
} from './market/correlation.js';
import { offeredCorrelation } from './market/correlation-risk.js';
import {
  gain,
  type Integral,
  integrateVariance,
  rateSchema,
  volatilitySchema,
} from './market/curves.js';
import { checkUnits, discountingOf, forwardAt, type Market, marketOf } from './market/market.js';
import { correlationScale, marketScales, type Scales } from './parameters.js';
import { type Dynamics, safeLog } from './paths/dynamics.js';
import { grown } from './paths/trace.js';
import { type Process, REGULAR } from './process.js';
import { chooseScheme, type Scheme, type SchemeTable } from './schemes/scheme.js';

const assetSchema = record({
  spot: positive,
  volatility: volatilitySchema,
  dividend: v.optional(rateSchema, 0),
});

export const multiBlackScholesSchema = record({
  kind: v.literal('multi-black-scholes'),
  rate: rateSchema,
  assets: list(assetSchema, 1, MAX_CORRELATED),
  correlation: correlationSchema,
});

export type MultiBlackScholes = v.InferOutput<typeof multiBlackScholesSchema>;

/** One asset of several, seen alone. */
export function marginal({ rate, assets }: MultiBlackScholes, index: number): BlackScholes {
  return { kind: 'black-scholes', rate, ...assets[index] };
}

interface Parameters {
  assets: readonly { market: Market<Value>; variance: Integral<Value> }[];
  correlation: Correlation;
}

function correlatedLognormals({ assets, correlation }: Parameters): Dynamics {
  return {
    coordinates: 'log',
    factors: correlation.factors,
    initial: assets.map(() => 0),
    exact: true,
    martingale: true,
    logDrift: (time) => multiply(assets[0].variance.to(time), -0.5),
    observe: (state, time) =>
      assets.map(({ market, variance }, i) =>
        grown(market.spot, multiplyAdd(variance.to(time), -0.5, market.carry(time)), state[i]),
      ),
    move(state, { start, end, normal }) {
      const variances = assets.map(({ variance: { to } }) => max(0, gain(to, start, end)));
      const normals = correlation.correlate(normal);
      return {
        state: state.map((x, i) => multiplyAdd(normals[i], sqrt(variances[i]), x)),
        variance: () => variances[0],
      };
    },
    bridgeOf: (asset, from, to, { start, end }) => ({
      coordinates: 'log',
      from: safeLog(from[asset]),
      to: safeLog(to[asset]),
      variance: max(0, gain(assets[asset].variance.to, start, end)),
    }),
  };
}

const SCHEMES: SchemeTable<Parameters> = {
  exact: { order: { strong: Infinity, weak: Infinity }, dynamics: correlatedLognormals },
};

const SCALES: Scales<MultiBlackScholes> = {
  rate: marketScales.rate,
  assets: blackScholesScales,
  correlation: correlationScale,
};

export function multiBlackScholes(
  model: MultiBlackScholes,
  scheme: Scheme = 'exact',
  inputs = NO_INPUTS,
): Process {
  const offered = offer(inputs, model, 'rate', 'assets');
  const assets = offered.assets.map((asset, i) => ({
    market: marketOf({ ...asset, rate: offered.rate }, `model.assets[${i}]`),
    variance: integrateVariance(asset.volatility, `model.assets[${i}].volatility`),
  }));
  const correlation = factorise(model.correlation, assets.length, 'model.correlation');
  const chosen = chooseScheme(model.kind, SCHEMES, scheme, {
    assets,
    correlation: offeredCorrelation(correlation, model.correlation, inputs),
  });
  const traits: EquityTraits = {
    names: assets.map((_, i) => `S[${i}]`),
    loadings: correlation.loadings[0],
    exactBridge: true,
    longestStep: blackScholes(marginal(model, 0)).longestStep,
    jumps: false,
    regularity: REGULAR,
    warnings: [],
    explodes: () => false,
    parameters: () => ({
      starts: assets.map((_, i) => ['assets', i, 'spot']),
      volatilities: assets.map((_, i) => ({ keys: ['assets', i, 'volatility'] })),
      perAsset: true,
      scales: SCALES,
      simplifying: [],
    }),
    forwardMoments: () => ({
      assets: assets
        .map((_, i) => marginal(model, i))
        .map((asset) =>
          assetOf(marketOf(asset), knownVariance(integrateVariance(asset.volatility, 'model').to)),
        ),
      correlation: correlation.matrix,
      start: model.assets.map(({ spot }) => spot),
      lognormal: true,
    }),
  };
  const first = equityProcess({ market: assets[0].market, chosen, traits });

  const knots = [...new Set(assets.flatMap(({ variance }) => variance.knots))];
  const assetWarnings = model.assets.flatMap(({ volatility, dividend }, i) => [
    ...checkUnits(`model.assets[${i}].volatility`, volatility, 3),
    ...checkUnits(`model.assets[${i}].dividend`, dividend, 0.75),
  ]);
  return {
    ...first,
    assets: assets.length,
    lognormal: correlation.loadings,
    gaussianDecay: () => 1,
    warnings: [...discountingOf(model.rate).warnings, ...correlation.warnings, ...assetWarnings],
    dates: (watches) => [
      ...first.dates(watches),
      ...knots,
      ...(watches.length > 0 ? assets.flatMap(({ market }) => market.knots) : []),
    ],
    means: (time) => assets.map(({ market }) => forwardAt(market, time)),
  };
}
