// The pathwise derivative, and the bump: a finite difference on common random numbers.

import { remembered } from '../../base/remembered.js';
import { combine } from '../../estimators/target.js';
import { mirrored, pseudoRandom } from '../../models/noise/noise.js';
import { divide, subtract } from '../../program/arithmetic.js';
import { withinLimit } from '../../program/graph.js';
import type { Plan } from '../pricing/plan.js';
import { type Differencing, differenced, type Estimator, type Traced } from './estimator.js';
import type { Nudge, Regularity } from './regularity.js';
import type { Parameter, Scenario, Scenarios } from './scenario.js';
import {
  blurOf,
  CENTRAL,
  FORWARD,
  OPEN,
  pathsOf,
  rulesFor,
  type Stencil,
  stepFor,
} from './stencil.js';
import { stairStep } from './switch-time.js';
import { tangentOver } from './tangent.js';

// The time given to an expired option, as a share of its scale. A diffusion's theta was the same
// from 1e-8 to 0.1. Jumps need longer: at 0.001, none of 65,536 paths paid.
const EXPIRED_STEPS = { diffusion: 1e-4, jumps: 0.1 };

/** Over √paths. Heston's vega had twice the error at 0.3, and at 12 only 15% less. */
const FORWARD_STEP = 3;
/** A cap on the bias, which binds below 3,600 paths. */
const LONGEST_FORWARD_STEP = 0.05;

function slope(at: Scenarios, { offset, nudge }: Nudge): Traced | undefined {
  const [anchor, nudged] = [at(offset), at(offset + nudge)];
  if (!anchor || !nudged) return undefined;
  return {
    scenarios: [anchor],
    trace(noise) {
      const [here, near] = [anchor.quantity(noise), nudged.quantity(noise)];
      const tangent = tangentOver(nudge);
      const value = tangent.slope(here.value, near.value);
      if (here.controls.length !== near.controls.length) return { value, controls: [] };
      const controls = here.controls.map((control, i) => ({
        value: tangent.slope(control.value, near.controls[i].value),
        mean: divide(subtract(near.controls[i].mean, control.mean), nudge),
      }));
      return { value, controls: tangent.failure ? [] : controls };
    },
  };
}

export function pathwise(at: Scenarios, nudge: Nudge): Estimator | undefined {
  const own = slope(at, nudge);
  return own && { ...own, width: undefined, among: (others) => slope(others, nudge) };
}

/** A control that some scenario cannot have is left out, and the others with it. */
function difference({ weights, scenarios }: Stencil): Traced {
  return {
    scenarios,
    trace(noise) {
      const all = scenarios.map(({ quantity }) => quantity(noise));
      const alike = all.every(({ controls }) => controls.length === all[0].controls.length);
      return combine(weights, alike ? all : all.map(({ value }) => ({ value, controls: [] })));
    },
  };
}

/** Over an instant the noise dwarfs the drift, unless a mirrored path cancels it. */
function afterExpiry(at: Scenarios, { scale }: Parameter): Estimator | undefined {
  const { process } = (at(0) as Scenario).plan;
  const step = EXPIRED_STEPS[process.jumps ? 'jumps' : 'diffusion'] * scale;
  const over = (stencil: Stencil): Traced => {
    const { scenarios, trace } = difference(stencil);
    return {
      scenarios,
      trace: (noise) => ({
        value: combine([0.5, 0.5], [trace(noise), trace(mirrored(noise))]).value,
        controls: [],
      }),
    };
  };
  return differenced(at, { order: 1, rules: [FORWARD], step, missing: 1, over });
}

/**
 * The controls are given the means of their true derivatives, from a much shorter step. A control
 * that takes out the noise of a wide step then takes out its bias too.
 */
function sharpened(wide: Traced, shortOf: () => Traced | undefined): Traced {
  const { plan } = wide.scenarios[0];
  const short = plan.controls[0].length > 0 && shortOf();
  if (!short) return wide;
  const exact = withinLimit(() => short.trace(pseudoRandom(plan.process.factors)));
  const means = exact.controls.map(({ mean }) => mean);
  return {
    ...wide,
    trace(noise) {
      const { value, controls } = wide.trace(noise);
      if (controls.length !== means.length) return { value, controls };
      return { value, controls: controls.map((control, i) => ({ ...control, mean: means[i] })) };
    },
  };
}

/**
 * A second simulation of the variance costs as much as the first. Where nothing reduces the noise,
 * the bias of a short step to one side is lost in it.
 */
function suitsOneSide({ methods }: Plan, { smoothness, movesVariance }: Regularity): boolean {
  const { sampling = 'random', controls = [], ...others } = methods;
  const plain = sampling === 'random' && controls.length === 0;
  return movesVariance && smoothness > 0 && plain && !Object.values(others).includes(true);
}

export function bump(
  at: Scenarios,
  parameter: Parameter,
  order: number,
  regularity: Regularity,
): Estimator | undefined {
  const { plan } = at(0) as Scenario;
  const { role, level, scale, isolated } = parameter;
  if (role === 'maturity' && plan.times.length === 1) return afterExpiry(at, parameter);
  const { smoothness, switches } = regularity;
  const plain = { order, over: difference };
  if (switches) {
    const step = stairStep(plan, parameter);
    return differenced(at, { ...plain, rules: [CENTRAL[order - 1]], step, missing: 0 });
  }
  // Near zero a slope may vanish, with its noise, and leave the bias in plain view.
  if (order === 1 && Math.abs(level) >= scale / 2 && suitsOneSide(plan, regularity)) {
    const step = scale * Math.min(FORWARD_STEP / Math.sqrt(pathsOf(plan)), LONGEST_FORWARD_STEP);
    return differenced(at, { ...plain, rules: [FORWARD], step, missing: 1 - smoothness });
  }

  const sizedFor = (derivatives: number): Differencing => ({
    ...plain,
    rules: isolated ? [OPEN] : rulesFor(plan, order, derivatives),
    step: scale * stepFor(plan, order, derivatives),
    missing: order - derivatives,
    shortest: scale * blurOf(plan, order),
  });
  if (smoothness >= order) return differenced(at, sizedFor(smoothness));
  const short = remembered((among: Scenarios) => differenced(among, sizedFor(order)));
  const over: Differencing['over'] = (stencil, among) =>
    sharpened(difference(stencil), () => short(among));
  return differenced(at, { ...sizedFor(smoothness), over });
}
