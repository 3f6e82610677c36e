// dXᵢ = aᵢ(X, t) dt + Σₖ bᵢₖ(X, t) dWₖ in Itô's sense, with the user's own formulas for a and b.
import * as v from 'valibot';
import type { Warning } from '../base/errors.js';
import { finite, list, record } from '../base/fields.js';
import { plainProcess } from './assemble.js';
import { type Inputs, NO_INPUTS, offer } from './inputs.js';
import { correlationSchema, factorise } from './market/correlation.js';
import { discountFields } from './market/market.js';
import {
  correlationScale,
  discountScale,
  driftScale,
  halfOfIt,
  type ModelParameters,
  quarterOfIt,
  type Scales,
} from './parameters.js';
import { type Process, REGULAR } from './process.js';
import { commutes } from './schemes/commutation.js';
import { column, dot, type Equation } from './schemes/equation.js';
import { euler, milstein, rungeKutta } from './schemes/euler.js';
import { implicitEuler } from './schemes/implicit-euler.js';
import { chooseScheme, type Scheme, type SchemeTable, schemeName } from './schemes/scheme.js';
import { equationOf, type WrittenEquation } from './script/equation.js';
import { formulaSchema, named, namedNumbers } from './script/fields.js';
import { whereFinite } from './script/guard.js';
import { LIMITS } from './script/limits.js';
import { traitsOf } from './script/traits.js';

const coefficient = v.union([formulaSchema, finite], 'a formula or a number');

const stateSchema = record({
  initial: finite,
  drift: coefficient,
  diffusion: v.union(
    [formulaSchema, finite, list(coefficient, 1, LIMITS.dimensions)],
    'a formula, a number or a list of them',
  ),
});

export const sdeSchema = record({
  kind: v.literal('sde'),
  parameters: namedNumbers,
  state: named(stateSchema, LIMITS.dimensions),
  correlation: v.optional(correlationSchema),
  ...discountFields,
});

export type Sde = v.InferOutput<typeof sdeSchema>;

const SCHEMES: SchemeTable<Equation> = {
  euler,
  milstein,
  'runge-kutta': rungeKutta,
  'implicit-euler': implicitEuler,
};

/** What the scheme reaches on this noise, which may be more or less than it is known for. */
function strongOrder(
  { initial, loadings, diffusion, formulas }: WrittenEquation,
  usual: number,
): number {
  const additive = !traitsOf(formulas.diffusion).random;
  if (additive) return 1;
  const reaches =
    usual === 1 && (loadings[0].length === 1 || commutes(initial, loadings, diffusion));
  return reaches ? 1 : 0.5;
}

function lostOrder(scheme: Scheme): Warning {
  const loss = `"${schemeName(scheme)}" has strong order ½ on this model, not 1`;
  const reason = 'the noise does not commute, and Lévy areas are not simulated';
  return { code: 'order', message: `${loss}: ${reason}. Its weak order is still 1` };
}

/** The fastest rate at which a state's own drift pulls it back, at the start. */
function stiffness({ initial, drift }: WrittenEquation): number {
  const here = drift(initial, 0);
  const rates = initial.map((x, i) => {
    const step = 1e-6 * (Math.abs(x) || 1);
    return (Number(here[i]) - Number(drift(initial.with(i, x + step), 0)[i])) / step;
  });
  return Math.max(0, ...rates.filter(Number.isFinite));
}

/** The mixture of the factors that moves the first state, at the start. */
function firstLoadings({ initial, loadings, diffusion }: WrittenEquation): number[] | undefined {
  const [row] = diffusion(initial, 0);
  const shares = loadings[0].map((_, factor) => Number(dot(row, column(loadings, factor))));
  const length = Math.hypot(...shares);
  return length > 0 && Number.isFinite(length) ? shares.map((share) => share / length) : undefined;
}

function parametersOf(names: readonly string[]): ModelParameters {
  const ofState = { initial: 'start', drift: driftScale, diffusion: halfOfIt } as const;
  const scales: Scales<Sde> = {
    parameters: quarterOfIt,
    state: Object.fromEntries(names.map((name) => [name, ofState])),
    correlation: correlationScale,
    rate: discountScale,
  };
  const starts = names.map((name) => ['state', name, 'initial']);
  return { starts, volatilities: [], perAsset: false, scales, simplifying: ['kappa'] };
}

function adviceFor(scheme: Scheme): string {
  const steps =
    schemeName(scheme) === 'implicit-euler'
      ? "Newton's method may need more steps to settle"
      : 'a stiff drift needs more steps or "implicit-euler"';
  return `a step can leave a formula's domain, which max(x, 0) guards against, and ${steps}`;
}

function offeredEquation(model: Sde, inputs: Inputs): Equation {
  const entries = Object.entries(model.parameters).map(([name, value]) => [
    name,
    inputs(['parameters', name], value),
  ]);
  return {
    ...equationOf({ ...model, parameters: Object.fromEntries(entries) }),
    initial: Object.entries(model.state).map(([name, { initial }]) =>
      inputs(['state', name, 'initial'], initial),
    ),
  };
}

export function sde(model: Sde, scheme: Scheme = 'euler', inputs = NO_INPUTS): Process {
  const equation = equationOf(model);
  const chosen = chooseScheme(
    model.kind,
    SCHEMES,
    scheme,
    inputs === NO_INPUTS ? equation : offeredEquation(model, inputs),
  );
  const order = { ...chosen.order, strong: strongOrder(equation, chosen.order.strong) };
  const names = Object.keys(model.state);
  const { drift, diffusion } = equation.formulas;
  const correlation =
    model.correlation && factorise(model.correlation, names.length, 'model.correlation');
  const process = plainProcess(
    offer(inputs, model, 'rate').rate,
    { ...chosen, order },
    {
      names,
      assets: names.length,
      positive: false,
      loadings: firstLoadings(equation),
      regularity: {
        ...REGULAR,
        powers: true,
        branchesOnTime: traitsOf([...drift, ...diffusion]).time === 'tested',
      },
      parameters: () => parametersOf(names),
      blame: (name) => ({
        field: `model.state.${name}`,
        problem: 'turns NaN or infinite',
        advice: adviceFor(scheme),
      }),
      // A step h misses the variance of a state that reverts at the rate κ by a share of κh/2.
      // With 256 steps, a one-year call on a lognormal state was off by 0.007%.
      longestStep: (maturity) => Math.min(Math.min(maturity, 1) / 256, 0.02 / stiffness(equation)),
      warnings: [
        ...(order.strong < chosen.order.strong ? [lostOrder(scheme)] : []),
        ...(correlation?.warnings ?? []),
      ],
    },
  );
  return {
    ...process,
    trace(times, noise) {
      const path = process.trace(times, noise);
      // Every step adds to the state, so one that was ever NaN or infinite still is at the end.
      return { ...path, fault: () => whereFinite(path.state(times.length - 1), 0) };
    },
  };
}
