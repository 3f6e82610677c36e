// dS = (r - q) S dt + σ S dW. Black and Scholes (1973), Merton (1973).
import * as v from 'valibot';
import { record } from '../base/fields.js';
import { divide, max, multiply, sqrt } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import { type EquityParts, type EquityTraits, equityProcess } from './assemble.js';
import { assetOf, knownVariance } from './forward-moments.js';
import { type Inputs, NO_INPUTS, offer } from './inputs.js';
import {
  gain,
  type Integral,
  integrateVariance,
  largest,
  volatilitySchema,
} from './market/curves.js';
import {
  checkUnits,
  type Market,
  type MarketFields,
  marketFields,
  marketOf,
  offeredMarket,
} from './market/market.js';
import { curve, halfOfIt, marketScales, type Scales, singleState } from './parameters.js';
import type { Step } from './paths/dynamics.js';
import { type ModelProxy, type Process, REGULAR, type Watch } from './process.js';
import { type Equation, scalarEquation } from './schemes/equation.js';
import { euler, milstein, rungeKutta } from './schemes/euler.js';
import { lognormal } from './schemes/lognormal.js';
import {
  chooseScheme,
  type Scheme,
  type SchemeDefinition,
  type SchemeTable,
} from './schemes/scheme.js';

export const blackScholesSchema = record({
  kind: v.literal('black-scholes'),
  ...marketFields,
  volatility: volatilitySchema,
});

export type BlackScholes = v.InferOutput<typeof blackScholesSchema>;

interface Parameters {
  market: Market<Value>;
  variance: Integral<Value>;
}

/** Each coefficient is its average over the step. */
function equationOf({ market, variance }: Parameters): Equation {
  const rateOver = (integral: (time: number) => Value, step: Step): Value =>
    divide(gain(integral, step.start, step.end), step.duration);
  return scalarEquation(
    market.spot,
    (spot, _, step) => multiply(spot, rateOver(market.carry, step)),
    (spot, _, step) => multiply(spot, sqrt(max(0, rateOver(variance.to, step)))),
  );
}

function onSpot({ order, dynamics }: SchemeDefinition<Equation>): SchemeDefinition<Parameters> {
  return { order, dynamics: (parameters, options) => dynamics(equationOf(parameters), options) };
}

const SCHEMES: SchemeTable<Parameters> = {
  exact: {
    order: { strong: Number.POSITIVE_INFINITY, weak: Number.POSITIVE_INFINITY },
    dynamics: ({ variance }) => lognormal(variance.to),
  },
  euler: onSpot(euler),
  milstein: onSpot(milstein),
  'runge-kutta': onSpot(rungeKutta),
};

export const blackScholesScales: Scales<BlackScholes> = {
  ...marketScales,
  volatility: curve(halfOfIt),
};

/** The asset with a steady variance rate, and with no jumps or cash dividends. */
export function steadyProxy({ spot, rate, dividend }: MarketFields, variance: number): ModelProxy {
  // Over no time the rate is 0/0.
  const volatility = Math.sqrt(variance) || 0;
  const model = { kind: 'black-scholes', spot, rate, dividend, volatility } as const;
  return { model, process: blackScholes(model) };
}

export function blackScholesParts(
  model: Omit<BlackScholes, 'kind'> & { kind: string },
  scheme: Scheme = 'exact',
  inputs = NO_INPUTS,
): EquityParts {
  const market = offeredMarket(model, inputs);
  const variance = integrateVariance(model.volatility, 'model.volatility');
  const chosen = chooseScheme(model.kind, SCHEMES, scheme, {
    market,
    variance: integrateVariance(offer(inputs, model, 'volatility').volatility, 'model.volatility'),
  });

  const longestStep = (maturity: number, watches: readonly Watch[]): number => {
    // Euler's bias in a one-year call was 0.08% at 16 steps, and 0.007% at 256.
    if (!chosen.dynamics.exact) return Math.min(maturity, 1) / 256;
    if (!watches.includes('average')) return maturity;
    // The bias of a continuous average is about (σ²h)²/1000 of the spot. None showed at 16 steps.
    return Math.min(maturity / 16, 1 / 8, 0.004 / largest(model.volatility) ** 2);
  };

  const traits: EquityTraits = {
    names: ['S'],
    loadings: [1],
    knots: variance.knots,
    exactBridge: true,
    jumps: false,
    regularity: REGULAR,
    levelScheme: 'milstein',
    longestStep,
    explodes: () => false,
    parameters: () => singleState('spot', 'volatility', blackScholesScales, ['amount']),
    forwardMoments: () => ({
      assets: [assetOf(marketOf(model), knownVariance(variance.to))],
      correlation: [[1]],
      start: [model.spot],
      lognormal: true,
    }),
    proxy: (maturity) => steadyProxy(model, variance.to(maturity) / maturity),
    warnings: checkUnits('model.volatility', model.volatility, 3),
  };
  return { market, chosen, traits };
}

export function blackScholes(model: BlackScholes, scheme?: Scheme, inputs?: Inputs): Process {
  const process = equityProcess(blackScholesParts(model, scheme, inputs));
  if (process.isExact([]) && process.cashDividends.length === 0) process.lognormal = [[1]];
  return process;
}
