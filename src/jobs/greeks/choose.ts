// Which method estimates each Greek.
import { unsupported } from '../../base/errors.js';
import { remembered } from '../../base/remembered.js';
import type { Plan } from '../pricing/plan.js';
import type { Methods } from '../reduction/schema.js';
import type { Estimator } from './estimator.js';
import { likelihoodObstacle, likelihoodRatio } from './likelihood.js';
import { bump, pathwise } from './methods.js';
import { parameterOf } from './parameters.js';
import type { Pilot } from './pilot.js';
import { type Regularity, regularityOf } from './regularity.js';
import { type Request, termsOf } from './requests.js';
import {
  type Parameter,
  type Scenario,
  type Scenarios,
  scenarioOf,
  scenariosOf,
} from './scenario.js';

export const DEFINITE = ['pathwise', 'likelihood-ratio', 'bump'] as const;
type Definite = (typeof DEFINITE)[number];
type Method = Definite | 'auto';
/** `smoothing` is the pathwise derivative of a payoff whose jumps were integrated out first. */
export type MethodUsed = Definite | 'smoothing' | 'adjoint';

export interface Selection {
  requests: readonly Request[];
  method: Method;
  /** Whether the job lists its Greeks. */
  named: boolean;
}

/** One term of a Greek: a leg's, or one of the two of a leg's cross derivative. */
export interface Choice extends Estimator, Omit<Study, 'at'> {
  request: Request;
  method: MethodUsed;
}

// A score's variance grows with the steps. A discrete barrier's delta and vega had 0.4 to 0.6 of a
// bump's error on 4 dates, about the same on 16, and 1.7 times as much on 64.
const MOST_SCORED_STEPS = 16;
const NO_ROOM = 'the field has no room to move either way';

/** A parameter with all that is known of it, which delta and gamma share. */
interface Study {
  /** The job itself, as the scenarios trace it. */
  base: Scenario;
  parameter: Parameter;
  at: Scenarios;
  pilot: Pilot;
  regularity: Regularity;
}

type Studies = (request: Request, method: Method) => Study;

/** Whether to integrate out a payoff's jumps for the Greeks, though the price does not. */
function isWorthSmoothing({ process, positions, methods, times }: Plan): boolean {
  const [{ contract }] = positions;
  if (!process.conditional || !contract.conditional || !contract.discontinuous) return false;
  // Over a single step of a single factor, nothing would be left to simulate.
  const simulated = contract.barrier !== undefined || process.factors > 1 || times.length > 2;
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

/** Studies each parameter once for each way of tracing the payoff. */
function studiesOf(plan: Plan, pilot: Pilot): Studies {
  const baseFor = remembered((method: Method) => baseOf(plan, method));
  const studies = new Map<string, Study>();
  return (request, method) => {
    const key = JSON.stringify([
      method,
      request.keys,
      request.along,
      request.byRoot,
      request.across,
      request.decay,
    ]);
    const known = studies.get(key);
    if (known) return known;
    const base = baseFor(method);
    const parameter = parameterOf(plan, request, pilot);
    const at = scenariosOf(base, parameter);
    const study = { base, parameter, at, pilot, regularity: regularityOf(at, parameter, pilot) };
    studies.set(key, study);
    return study;
  };
}

function estimatorOf(method: Definite, order: number, study: Study): Estimator | string {
  const { base, parameter, at, pilot, regularity } = study;
  if (method === 'bump') return bump(at, parameter, order, regularity) ?? NO_ROOM;
  if (method === 'likelihood-ratio') {
    const obstacle = likelihoodObstacle(base.plan, parameter, regularity, pilot);
    return obstacle ?? likelihoodRatio(at, parameter, order, pilot);
  }
  if (typeof regularity.pathwise === 'string') return regularity.pathwise;
  if (order > 1) return "the second derivative of one path misses the payoff's kinks";
  return pathwise(at, regularity.pathwise) ?? NO_ROOM;
}

/** The choice, or the reason that the method cannot serve. */
function attempt(request: Request, method: Definite, study: Study): Choice | string {
  const estimator = estimatorOf(method, request.order, study);
  if (typeof estimator === 'string') return estimator;
  const { base, parameter, pilot, regularity } = study;
  const [{ contract }] = base.plan.positions;
  const smoothed = base.plan.methods.conditional && contract.conditional && contract.discontinuous;
  const used = method === 'pathwise' && smoothed ? 'smoothing' : method;
  return { ...estimator, request, method: used, base, parameter, pilot, regularity };
}

function automatic(request: Request, studies: Studies): Choice {
  const study = studies(request, 'auto');
  const { smoothness } = study.regularity;
  let choice: Choice | string | undefined;
  if (smoothness >= 1) choice = attempt(request, 'pathwise', study);
  if (smoothness === 0 && study.base.plan.times.length - 1 <= MOST_SCORED_STEPS) {
    choice = attempt(request, 'likelihood-ratio', studies(request, 'likelihood-ratio'));
  }
  if (typeof choice !== 'object') choice = attempt(request, 'bump', study);
  if (typeof choice === 'object') return choice;
  throw unsupported(request.field, `cannot include ${request.name} in this job, since ${choice}`);
}

/** The terms of each Greek. Of the default Greeks, a method must give the first. Those that it cannot are left to `auto`. */
export function chooseAll(
  plan: Plan,
  pilot: Pilot,
  { requests, method, named }: Selection,
): Choice[][] {
  const studies = studiesOf(plan, pilot);
  const choose = (request: Request, isFirst: boolean): Choice => {
    if (method === 'auto') return automatic(request, studies);
    const asked = attempt(request, method, studies(request, method));
    if (typeof asked === 'object') return asked;
    const fallback = automatic(request, studies);
    if (!named && !isFirst) return fallback;
    const others = DEFINITE.filter(
      (other) => typeof attempt(request, other, studies(request, other)) === 'object',
    );
    const problem = `"${method}" cannot give ${request.name} here, since ${asked}`;
    throw unsupported('method', `${problem}: use "${others.join('", "')}" or "auto"`);
  };
  return requests.map((request, i) => termsOf(request).map((term) => choose(term, i === 0)));
}
