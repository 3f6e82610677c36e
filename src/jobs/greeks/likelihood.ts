// The likelihood-ratio method (Broadie and Glasserman 1996). The path keeps its value at every time
// of the grid while the parameter θ moves, so no payoff can jump. What moves is its density p:
//   ∂ᵏ E[H] = E[∂ᵏ ((H - c) p(θ)/p(θ₀))].
// H itself may still move, smoothly, by its discount and its bridges. The constant c, which is near
// the price, changes no mean and takes out noise. On one path the bracket is a smooth function of θ,
// and is differentiated over a step too short to matter.
import type { Noise } from '../../models/noise/noise.js';
import { exp, multiply, multiplyAdd, subtract } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import { type Plan, quantitiesOn } from '../pricing/plan.js';
import { holderOf } from './density.js';
import { differenced, type Estimator, type Traced } from './estimator.js';
import type { Pilot } from './pilot.js';
import type { Regularity } from './regularity.js';
import type { Parameter, Scenario, Scenarios } from './scenario.js';
import { rulesFor, type Stencil, stepFor } from './stencil.js';

const NO_DENSITY = 'the underlying has too little noise of its own to have a density';

function readsToday({ positions }: Plan): boolean {
  const [{ contract }] = positions;
  return contract.readsToday || contract.dates.includes(0);
}

/** Why the method would be wrong or has no density to work with, if so. */
export function likelihoodObstacle(
  plan: Plan,
  { role }: Parameter,
  { pathJumps }: Regularity,
  { steerable }: Pilot,
): string | undefined {
  const { process, positions } = plan;
  const [{ contract }] = positions;
  if (!process.gaussianDecay) {
    if (!process.conditional) {
      return 'it needs exact normal steps, or a scheme that steps the log of one spot by a normal draw, such as "qe", and no cash dividends';
    }
    if (!steerable || process.regularity.startsStill) return NO_DENSITY;
    if (process.factors > 1 && role !== 'start') {
      return "under a random variance, only the score of today's spot has a finite variance";
    }
  }
  if (plan.times.length === 1) return NO_DENSITY;
  if (pathJumps) return 'the field moves more than the density of the spot';
  if (contract.watch && contract.discontinuous)
    return 'a touch is drawn against a chance that moves with the field';
  if (contract.exercise) return 'the exercise rule does not depend on the spots alone';

  const timed = contract.time !== 'unread';
  const moves = role === 'maturity' ? timed : role !== 'other' && readsToday(plan);
  const jumps = moves && contract.discontinuous && contract.barrier === undefined;
  return jumps ? 'the payoff can jump as the field moves, even on the same path' : undefined;
}

/** Undefined if some scenario has no density. */
function scored(
  stencil: Stencil,
  base: Scenario,
  { role }: Parameter,
  pilot: Pilot,
): Traced | undefined {
  const [own, ...holders] = [base, ...stencil.scenarios].flatMap(
    ({ plan }) => holderOf(plan) ?? [],
  );
  if (holders.length < stencil.scenarios.length) return undefined;
  const steps = role === 'start' ? 1 : base.plan.times.length - 1;
  // Importance sampling neglects the paths that pay nothing, so they must stay at nothing.
  const centre = base.plan.methods.importance ? 0 : pilot.price;

  const trace = (noise: Noise): Value => {
    const original = base.path(noise);
    const { deviance } = own(original, steps);
    return stencil.scenarios.reduce<Value>((total, { plan }, i) => {
      const moved = holders[i](original, steps);
      const ratio = exp(multiply(subtract(deviance, moved.deviance), 0.5));
      const excess = subtract(quantitiesOn(plan, moved.path)[0].value, centre);
      return multiplyAdd(multiply(excess, ratio), stencil.weights[i], total);
    }, 0);
  };
  return {
    scenarios: stencil.scenarios,
    trace: (noise) => ({ value: trace(noise), controls: [] }),
  };
}

export function likelihoodRatio(
  at: Scenarios,
  parameter: Parameter,
  order: number,
  pilot: Pilot,
): Estimator | string {
  const { plan } = at(0) as Scenario;
  // An extreme or an average that takes in today's spot has a kink in it.
  const smoothness = readsToday(plan) ? 1 : 2;
  const estimator = differenced(at, {
    order,
    rules: rulesFor(plan, order, smoothness),
    step: parameter.scale * stepFor(plan, order, smoothness),
    missing: order - smoothness,
    over: (stencil, among) => scored(stencil, among(0) as Scenario, parameter, pilot),
  });
  return estimator ?? `${NO_DENSITY}, or the field has no room to move`;
}
