// The plan of a job that wants prices and nothing else, which may therefore be pre-integrated.
import { unsupported } from '../../base/errors.js';
import { attempt } from '../../engines/stages.js';
import type { Work } from '../../engines/work.js';
import { allowedError, hasTolerance } from '../../estimators/effort.js';
import { scout } from '../../estimators/reduction/pilot.js';
import { hasFewDimensions } from '../../estimators/reduction/sampler.js';
import { reuseOf } from '../../estimators/target.js';
import { hasLargeVariance, logVariance } from '../../models/log-variance.js';
import { compileOnce } from '../../program/cache.js';
import { present } from '../../program/graph.js';
import { wantsSobol } from '../reduction/auto.js';
import { chooseImportance, isScouted } from '../reduction/drift.js';
import { preintegrationOf } from '../reduction/preintegration.js';
import type { Methods } from '../reduction/schema.js';
import type { Book } from './book.js';
import { type Plan, planOf, preparePlan, targetOf } from './plan.js';
import { reusableTarget } from './reuse.js';

// The foremost normal hardly moves the first dates, so it does not smooth a barrier that lies within
// a few of their deviations. On random barriers the variance was then 1 to 3 times that of one-step
// survival with 12 dates, and 0.3 to 1.1 times with 100, where its cheaper steps decide.
const NEAR = 2;
const MANY_DATES = 64;
// Counted as plain paths. On random autocallables branches gained 1.2 times where Sobol points had
// needed up to 65,536, and lost where they had needed 8,192.
const EASY_PATHS = 2 ** 17;
/** With 1, 8, 16 and 128, the variance of a daily autocallable was as 6.5 : 1.14 : 1.03 : 1. */
const MOST_BRANCHES = 16;
/** This many still halved the time of random autocallables. */
const FEWEST_BRANCHES = 4;
/** What a step of a factor costs, as in `Program`, and also the quantile of a branch. */
const COST_OF_A_DRAW = 1;
/** A limit that keeps the trace of the branches well within that of any path. */
const MOST_NODES = 200_000;

/** The plan, or the reason that there is none. */
function preintegratedPlan(book: Book, methods: Methods): Plan | string {
  const plan = planOf(book, methods);
  const preintegration = preintegrationOf(plan, methods.preintegration || true);
  return typeof preintegration === 'string' ? preintegration : { ...plan, preintegration };
}

function candidate(book: Book, preintegration: true | number): Plan | undefined {
  const plan = preintegratedPlan(book, { sampling: 'sobol', preintegration });
  return typeof plan === 'string' ? undefined : plan;
}

/** Whether a barrier's formula does better than drawing the paths that survive. */
function beatsSurvival({ process, positions }: Plan): boolean {
  const { dates, barrier = 0 } = positions[0].contract;
  const spot = present(process.means?.(0)[0] ?? 0);
  const deviation = Math.sqrt(logVariance(process, dates.find((date) => date > 0) ?? 0));
  return dates.length >= MANY_DATES || Math.abs(Math.log(barrier / spot)) > NEAR * deviation;
}

function* byFormula(book: Book): Work<Plan | undefined> {
  const plan = candidate(book, true);
  // In few dimensions one outermost point decides what is left. Two-asset baskets were covered 92% of the time.
  if (!plan || hasFewDimensions({ times: plan.times, factors: book.process.factors }))
    return undefined;
  if (plan.preintegration?.pivot) return plan;
  if (!beatsSurvival(plan)) return undefined;
  const { importance } = yield* chooseImportance(plan, reusableTarget(plan));
  return importance ? undefined : plan;
}

/** Whether the first round of Sobol points will all but do, where a scout has been out to see. */
function* isEasy(plan: Plan): Work<boolean> {
  const target = reusableTarget(plan);
  if (!isScouted(plan.positions[0].contract, target)) return false;
  const { mean, paying } = (yield* scout(target)) ?? { mean: 0, paying: 1 };
  const variance = mean ** 2 * (1 / paying - 1);
  return 4 * variance <= EASY_PATHS * allowedError(plan, mean) ** 2;
}

/** With as many branches as cost what the path itself does, if that is enough to be worth having. */
function* byBranches(book: Book, usual: Plan): Work<Plan | undefined> {
  if (yield* isEasy(usual)) return undefined;
  const plan = candidate(book, 1);
  const how = plan?.preintegration;
  if (!plan || !how?.branches) return undefined;
  const { branching } = how.branches;
  const { notes: affordable } = compileOnce(reuseOf(reusableTarget(plan), 'branches'), () => {
    const { cost, size } = branching();
    const draws = (plan.times.length - 1) * book.process.factors;
    return { notes: size > MOST_NODES ? 0 : (COST_OF_A_DRAW * draws) / (cost + COST_OF_A_DRAW) };
  });
  if (affordable < FEWEST_BRANCHES) return undefined;
  const count = Math.min(2 ** Math.floor(Math.log2(affordable)), MOST_BRANCHES);
  const methods = { ...plan.methods, preintegration: count };
  return { ...plan, methods, preintegration: { ...how, branches: { count, branching } } };
}

/** Under a count of paths `'auto'` keeps to the methods that Greeks and scenarios share bit for bit. */
function isOpen(book: Book): boolean {
  const { varianceReduction, process, positions } = book;
  if (varianceReduction !== 'auto' || !hasTolerance(book) || !wantsSobol(book)) return false;
  const [{ payoff, contract }, another] = positions;
  if (!process.lognormal || another || contract.watch || contract.train) return false;
  return !hasLargeVariance(process, payoff.maturity);
}

/** In place of `preparePlan`. */
export function* preparePrices(book: Book, pilotTarget = targetOf): Work<Plan> {
  const asked = book.varianceReduction;
  if (typeof asked === 'object' && asked.preintegration) {
    const plan = preintegratedPlan(book, asked);
    if (typeof plan !== 'string') return plan;
    throw unsupported('varianceReduction.preintegration', `${plan}: use "auto"`);
  }
  if (!isOpen(book)) return yield* preparePlan(book, pilotTarget);
  const [{ contract }] = book.positions;
  const solved = (contract.sum || contract.preintegrated) && (yield* byFormula(book));
  if (solved) return solved;
  if (!contract.discontinuous || contract.conditional) return yield* preparePlan(book, pilotTarget);

  const plan = yield* preparePlan(book, reusableTarget);
  if (plan.methods.importance || plan.methods.allocation) return plan;
  return (yield* attempt(byBranches(book, plan), 'LIMIT')) ?? plan;
}
