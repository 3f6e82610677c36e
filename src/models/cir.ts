// dX = κ(θ - X) dt + σ √X dW. Cox, Ingersoll and Ross (1985).
import * as v from 'valibot';
import { nonNegative, record } from '../base/fields.js';
import { add, max, multiply } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import { plainProcess } from './assemble.js';
import { discountFields } from './market/market.js';
import { revertingMean } from './ornstein-uhlenbeck.js';
import { discountScale, halfOfIt, reversionScale, type Scales, singleState } from './parameters.js';
import type { Dynamics, Step } from './paths/dynamics.js';
import { type Process, REGULAR, type Watch } from './process.js';
import { type MomentMatching, matchedStep } from './schemes/heston-andersen.js';
import {
  chooseScheme,
  type Scheme,
  type SchemeDefinition,
  type SchemeTable,
  schemeName,
} from './schemes/scheme.js';
import type { SquareRoot } from './schemes/square-root.js';
import { exactStep } from './schemes/square-root-exact.js';
import { taylorStep } from './schemes/square-root-taylor.js';

export const cirSchema = record({
  kind: v.literal('cir'),
  ...discountFields,
  x0: nonNegative,
  kappa: nonNegative,
  theta: nonNegative,
  sigma: nonNegative,
});

export type Cir = v.InferOutput<typeof cirSchema>;

interface Parameters extends SquareRoot {
  v0: number;
}

function stepping({ v0, xi }: Parameters, advance: (x: Value, step: Step) => Value): Dynamics {
  return {
    coordinates: 'linear',
    factors: 1,
    initial: [v0],
    move([x], step) {
      const next = advance(x, step);
      const ends = (): Value => add(max(x, 0), max(next, 0));
      return { state: [next], variance: () => multiply(ends(), (xi * xi * step.duration) / 2) };
    },
  };
}

function taylor(corrected: boolean): SchemeDefinition<Parameters> {
  return {
    order: { strong: corrected ? 1 : 0.5, weak: 1 },
    options: ['negative'],
    dynamics: (process, { negative }) => ({
      ...stepping(process, (x, step) => taylorStep(process, x, step, corrected, negative)),
      observe: ([x]) => [max(x, 0)],
    }),
  };
}

/** Heston's variance, with no spot. */
function matched(kernel: MomentMatching, strong: number): SchemeDefinition<Parameters> {
  return {
    order: { strong, weak: 1 },
    dynamics: (process) =>
      stepping(
        process,
        (x, { duration, normal }) =>
          matchedStep(kernel, { ...process, rho: 0 }, duration, false, [0, x, normal(0), 0])[1],
      ),
  };
}

const SCHEMES: SchemeTable<Parameters> = {
  exact: {
    order: { strong: 0.5, weak: Number.POSITIVE_INFINITY },
    dynamics: (process) => ({
      ...stepping(process, (x, step) => exactStep(process, x, step)),
      exact: true,
    }),
  },
  euler: taylor(false),
  milstein: taylor(true),
  qe: matched('hestonQe', 1),
  tg: matched('hestonTg', 0.5),
};

const SCALES: Scales<Cir> = {
  x0: 'start',
  kappa: reversionScale,
  theta: halfOfIt,
  sigma: halfOfIt,
  rate: discountScale,
};

export function cir(model: Cir, scheme: Scheme = 'exact'): Process {
  const { x0, kappa, theta, sigma } = model;
  const chosen = chooseScheme(model.kind, SCHEMES, scheme, { v0: x0, kappa, theta, xi: sigma });
  const keepsMean = !['euler', 'milstein'].includes(schemeName(scheme));
  const secondOrder = ['exact', 'qe'].includes(schemeName(scheme));

  const longestStep = (maturity: number, watches: readonly Watch[]): number => {
    if (chosen.dynamics.exact && watches.length === 0) return maturity;
    // Within this time the noise moves the process by a few times its own size.
    const noiseTime = (8 * Math.max(x0, theta)) / sigma ** 2 || maturity;
    const scale = Math.min(maturity, 1 / kappa, noiseTime);
    // A call's bias was under 0.03% with `qe` even at 8 steps, and 0.1% with Euler's default.
    return scale / (secondOrder && !watches.includes('extreme') ? 32 : 256);
  };

  return plainProcess(model.rate, chosen, {
    names: ['X'],
    positive: true,
    loadings: [1],
    regularity: {
      ...REGULAR,
      feller: (2 * kappa * theta) / sigma ** 2,
    },
    longestStep,
    parameters: () => singleState('x0', 'sigma', SCALES, ['kappa']),
    means: keepsMean ? (time) => [revertingMean(model, time)] : undefined,
  });
}
