// Which method estimates each Greek. docs/greeks.md has the reasons.
import { unsupported } from '../errors.js';
import type { Plan } from '../pricing/plan.js';
import type { Methods } from '../reduction/schema.js';
import { type Behaviour, behaviourOf } from './behaviour.js';
import { likelihoodObstacle, likelihoodRatio } from './likelihood.js';
import { bump, type Estimator, pathwise } from './methods.js';
import { type Parameter, parameterOf } from './parameters.js';
import type { Request } from './requests.js';
import { type Scenario, type Scenarios, scenarioOf, scenariosOf } from './scenario.js';
import type { Survey } from './survey.js';

export type Method = 'auto' | 'pathwise' | 'likelihood-ratio' | 'bump';
/** `smoothing` is the pathwise derivative of a payoff whose jumps were integrated out first. */
export type MethodUsed = Exclude<Method, 'auto'> | 'smoothing';

export interface Choice extends Estimator {
  request: Request;
  method: MethodUsed;
  scale: number;
  /** The job itself, as this Greek's scenarios trace it. */
  base: Scenario;
}

/** The variance of a score grows with the number of steps, and a bump's does not. */
const MOST_SCORED_STEPS = 16;
const NO_ROOM = 'the field has no room to move either way';

/** A parameter with all that is known of it, which delta and gamma share. */
interface Study {
  parameter: Parameter;
  at: Scenarios;
  behaviour: Behaviour;
}

/** Whether to integrate out a payoff's jumps for the Greeks, though the price does not. */
function isWorthSmoothing({ process, positions, methods, times }: Plan): boolean {
  const [{ payoff, contract }] = positions;
  if (!process.conditional || !contract.conditional || !contract.discontinuous) return false;
  // Over a single step of a single factor, nothing would be left to simulate.
  const simulated = 'barrier' in payoff || process.factors > 1 || times.length > 2;
  return simulated && methods.conditional !== false;
}

/** The plan that the Greeks are traced from. To ask for `pathwise` is to ask for the payoff's own. */
function baseOf(plan: Plan, method: Method): Scenario {
  const { methods, varianceReduction: asked, positions } = plan;
  const changed = (changes: Methods): Scenario =>
    scenarioOf({ ...plan, methods: { ...methods, ...changes } });
  if (method === 'likelihood-ratio') return changed({ conditional: false, controls: [] });
  if (method !== 'pathwise') return changed(isWorthSmoothing(plan) ? { conditional: true } : {});
  const unasked = asked === 'auto' && positions[0].contract.discontinuous;
  return changed(unasked ? { conditional: false } : {});
}

/** With `lenient`, a Greek after the first that the method cannot give is left to `auto`. */
export function chooseAll(
  plan: Plan,
  survey: Survey,
  requests: readonly Request[],
  method: Method,
  lenient: boolean,
): Choice[] {
  const bases = new Map<Method, Scenario>();
  const studies = new Map<string, Study>();
  const studyOf = (request: Request, way: Method): Study => {
    const key = JSON.stringify([way, request.keys, request.byRoot]);
    const known = studies.get(key);
    if (known) return known;
    const base = bases.get(way) ?? baseOf(plan, way);
    const parameter = parameterOf(plan, request, survey);
    const at = scenariosOf(base, parameter);
    const study = { parameter, at, behaviour: behaviourOf(at, parameter, survey) };
    bases.set(way, base);
    studies.set(key, study);
    return study;
  };

  /** The estimator, or the reason that there is none. */
  const attempt = (
    request: Request,
    way: Exclude<Method, 'auto'>,
    study: Study,
  ): Choice | string => {
    const { order } = request;
    const { parameter, at, behaviour } = study;
    const base = at(0) as Scenario;
    const made = (used: MethodUsed, estimator: Estimator | string = NO_ROOM): Choice | string =>
      typeof estimator === 'string'
        ? estimator
        : { ...estimator, request, method: used, scale: parameter.scale, base };

    if (way === 'bump') return made(way, bump(at, parameter, order, behaviour));
    if (way === 'likelihood-ratio') {
      const obstacle = likelihoodObstacle(plan, parameter, behaviour, survey);
      return obstacle ?? made(way, likelihoodRatio(at, parameter, order, survey));
    }
    if (typeof behaviour.pathwise === 'string') return behaviour.pathwise;
    if (order > 1) return "the second derivative of one path misses the payoff's kinks";
    const smoothed = base.plan.methods.conditional && plan.positions[0].contract.discontinuous;
    return made(smoothed ? 'smoothing' : way, pathwise(behaviour.pathwise));
  };

  const best = (request: Request): Choice | string => {
    const study = studyOf(request, 'auto');
    const { smoothness } = study.behaviour;
    const scored = smoothness === 0 && plan.times.length - 1 <= MOST_SCORED_STEPS;
    const way = smoothness >= 1 ? 'pathwise' : scored ? 'likelihood-ratio' : 'bump';
    const first = attempt(request, way, way === 'likelihood-ratio' ? studyOf(request, way) : study);
    return typeof first === 'string' ? attempt(request, 'bump', study) : first;
  };

  return requests.map((request, i) => {
    const asked =
      method === 'auto' ? undefined : attempt(request, method, studyOf(request, method));
    if (typeof asked === 'object') return asked;
    const fallback = best(request);
    if (typeof fallback === 'string') {
      throw unsupported(request.field, `cannot be "${request.name}" in this job: ${fallback}`);
    }
    if (asked === undefined || (lenient && i > 0)) return fallback;
    const others = fallback.method === 'likelihood-ratio' ? '"likelihood-ratio", "bump"' : '"bump"';
    const problem = `"${method}" cannot give ${request.name} here, since ${asked}`;
    throw unsupported('method', `${problem}: use ${others} or "auto"`);
  });
}
