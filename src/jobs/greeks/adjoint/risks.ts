// Which Greeks are taken by the adjoint method, whose cost hardly grows with their number.

import { PathwiseError } from '../../../base/errors.js';
import type { Work } from '../../../engines/work.js';
import { DEFAULT_PATHS, type Effort, hasTolerance } from '../../../estimators/effort.js';
import { pseudoRandom } from '../../../models/noise/noise.js';
import { activityOf } from '../../../program/activity.js';
import { distinctNodes } from '../../../program/distinct.js';
import { asNode, isConstant, type Node, withinLimit } from '../../../program/graph.js';
import type { Plan } from '../../pricing/plan.js';
import { controlsBias } from '../../pricing/total-error.js';
import { forecastPaths } from '../measure.js';
import type { Request } from '../requests.js';
import { riskInputs } from './inputs.js';
import { paysWithJumps } from './objective.js';
import { stepBiases } from './step-bias.js';
import { type Risk, type Sweep, sweep } from './sweep.js';

/** With fewer first derivatives, it is no faster to take them backwards. */
const FEWEST_RISKS = 6;
/** Up to this many steps, a payoff that jumps is served as well by the likelihood ratio. */
const MOST_SCORED_STEPS = 16;

/** The operations that something moving reaches on the way to the path's last state. */
function movingInPath({ process, times }: Plan): Set<Node['operation']> {
  return withinLimit(() => {
    // Every step is traced alike, unless it meets a dividend.
    const varied = process.cashDividends.length > 0;
    const grid = varied ? times : times.slice(0, 4);
    const ends = process.trace(grid, pseudoRandom(process.factors)).state(grid.length - 1);
    const nodes = distinctNodes(ends.map(asNode));
    const isActive = activityOf(nodes);
    const moving = nodes.filter((node) => !isConstant(node) && node.inputs.some(isActive));
    return new Set(moving.map(({ operation }) => operation));
  });
}

/** Why the adjoints of a live plan would be wrong, or for `auto` merely heavy-tailed. */
function obstacleTo(plan: Plan, automatic: boolean): string | undefined {
  const { process, positions, times } = plan;
  const { branchesJump, branchesOnTime, powers, feller } = process.regularity;
  if (times.length === 1) return 'the option has expired';
  const bridged = positions.some(
    ({ contract }) => contract.watch === 'extreme' && contract.barrier !== undefined,
  );
  if (bridged && (feller ?? 1) < 1)
    return 'the slope has no finite variance when the square-root process can reach zero';
  if (positions.some(({ contract }) => contract.watch === 'extreme' && contract.discontinuous))
    return 'a crossing that is drawn between two steps cannot be softened';
  if (branchesOnTime) return 'a parameter may be the time of a switch, which has no slope';
  const moving = movingInPath(plan);
  const reaches = (...operations: Node['operation'][]): boolean =>
    operations.some((operation) => moving.has(operation));
  if (branchesJump && reaches('less', 'lessEqual', 'equal', 'floor'))
    return 'the path can jump as the field moves, which its slope does not show';
  if (automatic && powers && reaches('sqrt', 'log')) return 'the slope of a root has a heavy tail';
  return undefined;
}

function pays(plan: Plan, risks: number): boolean {
  const long = plan.times.length - 1 > MOST_SCORED_STEPS;
  return (
    risks >=
    (long && plan.positions.some((position) => paysWithJumps(plan, position)) ? 2 : FEWEST_RISKS)
  );
}

/** `stepBias` is NaN where it could not be measured. */
export type Found = Risk & { stepBias: number };

interface AdjointRisks extends Pick<Sweep, 'summary'> {
  /** For each request, its statistic or the reason that it must be taken some other way. */
  found: (Found | string)[];
}

export function* adjointRisks(
  plan: Plan,
  effort: Effort,
  requests: readonly Request[],
  automatic: boolean,
): Work<AdjointRisks> {
  const refused = (reason: string): AdjointRisks => ({ found: requests.map(() => reason) });
  const firstOrder = requests.filter(({ order, keys, byRoot }) => order === 1 && keys && !byRoot);
  if (automatic && !pays(plan, firstOrder.length)) return refused('it would not pay');
  if (plan.positions.some(({ contract }) => contract.train))
    return refused('an exercise rule is not differentiated');
  const inputs = riskInputs(plan, firstOrder);
  const offered = inputs.parts.filter((part) => part.length > 0).length;
  const obstacle = obstacleTo(inputs.live.plan, automatic);
  if (obstacle) return refused(obstacle);
  if (automatic && !pays(plan, offered)) return refused('it would not pay');

  let swept: Sweep = { risks: [] };
  let biases: number[] = [];
  try {
    const { seed, confidence, maxPaths } = effort;
    const paths = Math.ceil((yield* forecastPaths(plan, effort)) ?? DEFAULT_PATHS);
    const keepsControls =
      inputs.live.plan.methods.controls?.length === plan.methods.controls?.length;
    const alone = offered === requests.length && keepsControls && !hasTolerance(effort);
    const fixed = { seed, confidence, paths, maxPaths };
    if (offered > 0) swept = yield* sweep(inputs, fixed, { givePrices: alone, automatic });
    if (offered > 0 && controlsBias(plan)) biases = yield* stepBiases(inputs, fixed);
  } catch (error) {
    if (!(error instanceof PathwiseError) || error.code !== 'UNSUPPORTED') throw error;
    return refused(`the payoff cannot be differentiated: ${error.message}`);
  }
  const places = new Map(firstOrder.map((request, i) => [request, i]));
  const { risks, summary } = swept;
  const found = requests.map((request) => {
    const i = places.get(request);
    if (request.order > 1) return 'it gives first derivatives only';
    if (i === undefined || inputs.parts[i].length === 0)
      return 'the scheme takes that field as a plain number';
    return Number.isFinite(risks[i].value + risks[i].stdError)
      ? { ...risks[i], stepBias: biases[i] ?? 0 }
      : 'its slope is not finite on some paths';
  });
  return { found, summary };
}
