// The likelihood-ratio method (Broadie and Glasserman 1996). The spot keeps its value at every time
// of the grid while the parameter θ moves, so no payoff can jump. What moves is the path's density p:
//   ∂ᵏ E[H] = E[∂ᵏ ((H - c) p(θ)/p(θ₀))].
// H itself may still move, smoothly, by its discount and its bridges. The constant c, which is near
// the price, changes no mean and takes out noise. On one path the bracket is a smooth function of θ,
// and is differentiated over a step too short to matter.
import type { Noise } from '../noise/noise.js';
import type { Path } from '../paths/path.js';
import { type Plan, quantitiesOn } from '../pricing/plan.js';
import {
  add,
  divide,
  exp,
  log,
  multiply,
  multiplyAdd,
  sqrt,
  square,
  subtract,
} from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import type { Behaviour } from './behaviour.js';
import type { Estimator } from './methods.js';
import type { Parameter } from './parameters.js';
import type { Scenario, Scenarios } from './scenario.js';
import { rulesFor, stencilOf, stepFor } from './stencil.js';
import type { Survey } from './survey.js';

/** A scenario's path through the spots of another, and -2 log of its density there. */
interface Held {
  path: Path;
  deviance: Value;
}

/** After the first `steps`, the same draws give the same spots. */
function held(scenario: Path, original: Path, steps: number): Held {
  let deviance: Value = 0;
  const path = scenario.steer?.(({ step, mean, variance, normal }) => {
    if (step >= steps) return multiply(sqrt(variance), normal);
    const offset = subtract(original.logSpot(step + 1), mean);
    deviance = add(deviance, add(divide(square(offset), variance), log(variance)));
    return offset;
  });
  return { path: path ?? scenario, deviance };
}

function readsToday({ positions }: Plan): boolean {
  const [{ payoff, contract }] = positions;
  return payoff.kind === 'lookback' || contract.dates.includes(0);
}

/** Why the method would be wrong or has no density to work with, if so. */
export function likelihoodObstacle(
  plan: Plan,
  { role }: Parameter,
  { pathJumps }: Behaviour,
  { steerable }: Survey,
): string | undefined {
  const { model, process, positions } = plan;
  const [{ payoff, contract }] = positions;
  if (!process.conditional) {
    return 'it needs a scheme that steps the log of one spot by a normal draw, such as "exact" or "qe", and no cash dividends';
  }
  if (!steerable || ('v0' in model && model.v0 === 0)) {
    return 'the spot has too little noise of its own to have a density';
  }
  if (process.factors > 1 && role !== 'start') {
    return "under a random variance, only the score of today's spot has a finite variance";
  }
  if (pathJumps) return 'the field moves more than the density of the spot';
  if (contract.gap) return 'the exercise rule does not depend on the spots alone';

  const timed = 'events' in payoff && payoff.events.some((event) => /\bt\b/.test(event.do));
  const moves = role === 'start' ? readsToday(plan) : role === 'maturity' && timed;
  const jumps = moves && contract.discontinuous && !('barrier' in payoff);
  return jumps ? 'the payoff can jump as the field moves, even on the same path' : undefined;
}

export function likelihoodRatio(
  at: Scenarios,
  { role, scale }: Parameter,
  order: number,
  survey: Survey,
): Estimator | undefined {
  const base = at(0) as Scenario;
  // An extreme or an average that takes in today's spot has a kink in it.
  const smoothness = readsToday(base.plan) ? 1 : 2;
  const step = scale * stepFor(base.plan, order, smoothness);
  const stencil = stencilOf(at, rulesFor(base.plan, order, smoothness), order, step);
  if (!stencil) return undefined;
  const steps = role === 'start' ? 1 : base.plan.times.length - 1;
  // Importance sampling neglects the paths that pay nothing, so they must stay at nothing.
  const centre = base.plan.methods.importance ? 0 : survey.price;

  const trace = (noise: Noise): Value => {
    const original = base.path(noise);
    const { deviance } = held(original, original, steps);
    return stencil.scenarios.reduce<Value>((total, { plan, path }, i) => {
      const moved = held(path(noise), original, steps);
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
