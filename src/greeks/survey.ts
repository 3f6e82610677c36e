// A few paths that show how widely the model spreads, which sets the size of every bump. The seed is
// fixed, so the answer is the job's.
import { readMoments } from '../engines/moments.js';
import type { Work } from '../engines/work.js';
import { pseudoRandom } from '../noise/noise.js';
import { safeLog } from '../paths/dynamics.js';
import { indexOf } from '../paths/grid.js';
import { terminalLaw } from '../payoffs/black.js';
import { type Plan, quantitiesOn } from '../pricing/plan.js';
import { less } from '../program/arithmetic.js';
import { compile } from '../program/compile.js';
import { PILOTS, runPilot } from '../reduction/pilot.js';
import { startsOf } from './requests.js';

const PILOT_PATHS = 256;
/** With less of the deviation than this, what is integrated out smooths nothing. */
const LEAST_OWN_SHARE = 0.02;

/** Standard deviations of one state: of its logarithm if it is the price of an asset. */
export interface Spread {
  /** At the payoff's first date after today. */
  first: number;
  /** At maturity. */
  last: number;
  /** Whether the state ended below zero on no path. */
  positive: boolean;
}

export interface Survey {
  /** For each asset, or each state of an sde. */
  spreads: Spread[];
  /** Roughly, the price. */
  price: number;
  /** Whether the spot has noise of its own that `Path.steer` can work with. */
  steerable: boolean;
}

export function isEquity({ model }: Pick<Plan, 'model'>): boolean {
  return 'spot' in model || 'assets' in model;
}

export function* surveyOf(plan: Plan): Work<Survey> {
  const { model, process, times } = plan;
  const [{ payoff, contract, field }] = plan.positions;
  const firstDate = contract.dates.reduce(
    (first, date) => (date > 0 ? Math.min(first, date) : first),
    payoff.maturity,
  );
  const program = compile(() => {
    const path = process.trace(times, pseudoRandom(process.factors));
    const [first, last] = [firstDate, payoff.maturity].map((date) =>
      path.state(indexOf(times, date)).map((x) => (isEquity(plan) ? safeLog(x) : x)),
    );
    const own = process.conditional
      ? terminalLaw(path, payoff.maturity, { model, process, field }).variance
      : 0;
    const states = startsOf(model).map((_, i) => [first[i], last[i], less(last[i], 0)]);
    return { groups: [[quantitiesOn(plan, path)[0].value, own], ...states] };
  });
  const { moments } = yield* runPilot(program, 0, PILOTS.scout, PILOT_PATHS);
  const [[whole], ...states] = readMoments(program.groups, moments);

  // A path that fails is for the main run to explain.
  const finite = (value: number): number => (Number.isFinite(value) ? value : 0);
  const spreads = states.map(([state]) => ({
    first: finite(Math.sqrt(state.comoment(0) / state.count)),
    last: finite(Math.sqrt(state.comoment(1) / state.count)),
    positive: state.mean(2) === 0,
  }));
  const steerable = Math.sqrt(whole.mean(1)) > LEAST_OWN_SHARE * spreads[0].last;
  return { spreads, price: finite(whole.mean(0)), steerable };
}
