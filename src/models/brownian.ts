// dX = μ dt + σ dW. Bachelier (1900). With constant coefficients, every scheme is the exact step.
import * as v from 'valibot';
import { finite, nonNegative, record } from '../base/fields.js';
import { add, multiplyAdd } from '../program/arithmetic.js';
import { plainProcess } from './assemble.js';
import { discountFields } from './market/market.js';
import { discountScale, driftScale, halfOfIt, type Scales, singleState } from './parameters.js';
import { type Process, REGULAR } from './process.js';
import { chooseScheme, type Scheme, type SchemeDefinition } from './schemes/scheme.js';

export const brownianSchema = record({
  kind: v.literal('brownian'),
  x0: finite,
  drift: finite,
  sigma: nonNegative,
  ...discountFields,
});

export type Brownian = v.InferOutput<typeof brownianSchema>;

const exact: SchemeDefinition<Brownian> = {
  order: { strong: Infinity, weak: Infinity },
  dynamics: ({ x0, drift, sigma }) => ({
    coordinates: 'linear',
    factors: 1,
    initial: [x0],
    exact: true,
    move: ([x], { duration, normal }) => ({
      state: [multiplyAdd(normal(0), sigma * Math.sqrt(duration), add(x, drift * duration))],
      variance: () => sigma * sigma * duration,
    }),
  }),
};

const SCHEMES = {
  exact,
  euler: exact,
  milstein: exact,
  'runge-kutta': exact,
  'implicit-euler': exact,
};

const SCALES: Scales<Brownian> = {
  x0: 'start',
  drift: driftScale,
  sigma: halfOfIt,
  rate: discountScale,
};

export function brownian(model: Brownian, scheme: Scheme = 'exact'): Process {
  return plainProcess(model.rate, chooseScheme(model.kind, SCHEMES, scheme, model), {
    names: ['X'],
    positive: false,
    loadings: [1],
    exactBridge: true,
    regularity: REGULAR,
    parameters: () => singleState('x0', 'sigma', SCALES, []),
    gaussianDecay: () => 1,
    longestStep: (maturity) => maturity,
    means: (time) => [model.x0 + model.drift * time],
  });
}
