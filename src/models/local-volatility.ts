// dS = (r - q) S dt + σ(t, S) S dW. Dupire (1994), Derman and Kani (1994).
import * as v from 'valibot';
import { record } from '../base/fields.js';
import { meanOf } from '../base/math/mean.js';
import { remembered } from '../base/remembered.js';
import { divide, multiply } from '../program/arithmetic.js';
import { type EquityParts, type EquityTraits, equityProcess } from './assemble.js';
import { steadyProxy } from './black-scholes.js';
import { assetOf, knownVariance } from './forward-moments.js';
import { type Inputs, NO_INPUTS, offer } from './inputs.js';
import { gain } from './market/curves.js';
import { checkUnits, forwardAt, marketFields, marketOf, offeredMarket } from './market/market.js';
import { smoothStep } from './market/roughness.js';
import { smilesOf } from './market/smile.js';
import { profileAt, surfaceSchema } from './market/surface.js';
import { halfOfIt, marketScales, quarterOfIt, type Scales, singleState } from './parameters.js';
import { type Process, REGULAR, type Watch } from './process.js';
import { type Equation, scalarEquation } from './schemes/equation.js';
import { euler, milstein } from './schemes/euler.js';
import {
  type LocalVolatilityParameters,
  localLogEuler,
  localRungeKutta,
} from './schemes/local-volatility.js';
import { chooseScheme, type Scheme, type SchemeTable, schemeName } from './schemes/scheme.js';

export const localVolatilitySchema = record({
  kind: v.literal('local-volatility'),
  ...marketFields,
  surface: surfaceSchema,
});

export type LocalVolatility = v.InferOutput<typeof localVolatilitySchema>;

const SCHEMES: SchemeTable<LocalVolatilityParameters & Equation> = {
  'runge-kutta': localRungeKutta,
  'log-euler': localLogEuler,
  euler,
  milstein,
};

const SCALES: Scales<LocalVolatility> = {
  ...marketScales,
  surface: { times: 'date', spots: quarterOfIt, volatilities: halfOfIt },
};

export function localVolatilityParts(
  model: LocalVolatility,
  scheme: Scheme = 'runge-kutta',
  inputs = NO_INPUTS,
): EquityParts {
  const market = offeredMarket(model, inputs);
  const smile = smilesOf(
    model.surface,
    'model.surface',
    offer(inputs, model, 'surface').surface.volatilities,
  );
  const chosen = chooseScheme(model.kind, SCHEMES, scheme, {
    smile,
    forward: (time) => forwardAt(market, time),
    ...scalarEquation(
      market.spot,
      (spot, _, { start, end, duration }) =>
        multiply(spot, divide(gain(market.carry, start, end), duration)),
      (spot, _, step) => multiply(spot, smile(step)(spot)),
    ),
  });

  // The wings of a surface may be wild without the paths going there.
  const profile = profileAt(model.surface, model.spot);
  const atTheSpot = Math.max(...profile);
  const stepFor = remembered((maturity) => {
    // On a skewed surface, 4 to 8 times as many steps moved a call and a lookback by under 0.01%.
    // A quarter as many moved the lookback by 0.04%.
    const step = Math.min(maturity / 32, 1 / 32, 0.004 / atTheSpot ** 2);
    return smoothStep(model.surface, model.spot, maturity, step);
  });
  const longestStep = (maturity: number, watches: readonly Watch[]): number => {
    const step = stepFor(maturity);
    if (chosen.order.weak < 2) return step / 8;
    return watches.includes('extreme') ? step / 4 : step;
  };

  const traits: EquityTraits = {
    names: ['S'],
    loadings: [1],
    exactBridge: false,
    jumps: false,
    // A comparison only finds the spot's cell. The volatility is continuous, but its slope is not.
    regularity: { ...REGULAR, kinked: true, branchesJump: schemeName(scheme) === 'milstein' },
    longestStep,
    explodes: () => false,
    parameters: () => singleState('spot', 'surface', SCALES, ['amount']),
    forwardMoments: () => ({
      assets: [
        assetOf(
          marketOf(model),
          knownVariance((time) => meanOf(profile) ** 2 * time),
        ),
      ],
      correlation: [[1]],
      start: [model.spot],
      lognormal: false,
    }),
    proxy: () =>
      steadyProxy(
        model,
        meanOf(model.surface.volatilities.map((row) => row[row.length >> 1] ** 2)),
      ),
    warnings: checkUnits('model.surface.volatilities', atTheSpot, 3),
  };
  return { market, chosen, traits };
}

export function localVolatility(model: LocalVolatility, scheme?: Scheme, inputs?: Inputs): Process {
  return equityProcess(localVolatilityParts(model, scheme, inputs));
}
