// The contract of a script in which the holder or the issuer may end it.
import { unsupported } from '../../base/errors.js';
import { indexOf } from '../../base/grid.js';
import type { Work } from '../../engines/work.js';
import type { Effort } from '../../estimators/effort.js';
import { pseudoRandom } from '../../models/noise/noise.js';
import type { Path } from '../../models/paths/path.js';
import type { Decide } from '../../models/script/trace.js';
import { withinLimit } from '../../program/graph.js';
import type { Context, Contract, Exercise } from '../contract.js';
import { type Claim, HOLDER, ISSUER } from './claim.js';
import { dualGap } from './dual.js';
import { inductBackwards } from './induction.js';
import { referencesOf } from './references.js';
import { review } from './review.js';
import { follow } from './rule.js';
import { type Course, scriptClaim } from './script-claim.js';
import { pricedPaths, trainingSetOf } from './training-set.js';

// The range of the training paths. Twice the fewest made two callable notes 0.02% better, and took
// a quarter longer.
const [FEWEST_PATHS, MOST_PATHS] = [2 ** 13, 2 ** 16];
/** There is one training path for this many paths of the price. */
const PRICED_A_TRAINED = 16;
/**
 * What a rule usually loses, as a share of the value. A callable note lost under 0.01% on one
 * asset, and about 0.05% on three.
 */
const USUAL_LOSS = 2e-4;

/** A script that has been read, under one model. */
export interface Scripted {
  /** As it would be if no right were ever used. */
  contract: Contract;
  maturity: number;
  /** Each right on each of its dates, in the order of the events. */
  rights: readonly { by: 'holder' | 'issuer'; time: number; paidAt: number }[];
  /** How many variables it has. */
  variables: number;
  /** Gives the chances in the order in which they come. */
  run(path: Path, decide?: Decide): Course;
}

function claimOf(
  { maturity, rights, variables, run }: Scripted,
  { process }: Context,
  { times, discount }: Path,
  references: readonly number[],
  decide?: Decide,
): Claim {
  return scriptClaim(process, {
    times,
    // The sort is stable, so rights on one date keep the order of their events.
    rights: rights
      .map(({ by, time, paidAt }) => ({
        side: by === 'holder' ? HOLDER : ISSUER,
        paidAt,
        index: indexOf(times, time),
      }))
      .sort((a, b) => a.index - b.index),
    end: indexOf(times, maturity),
    variables,
    references,
    discount,
    run: (path) => run(path, decide),
  });
}

/** `read` reads the script again for a bumped model, or with moved dates. */
export function withRights<Terms>(
  payoff: Terms,
  context: Context,
  read: (payoff: Terms, context: Context) => Scripted,
): Contract {
  const scripted = read(payoff, context);
  if (scripted.rights.length === 0) return scripted.contract;

  const base = ({ contract }: Scripted): Contract => ({
    ...contract,
    discontinuous: true,
    train: trained,
  });

  function* trained(times: readonly number[], effort: Effort): Work<Contract> {
    const { process } = context;
    const path = withinLimit(() => process.trace(times, pseudoRandom(process.factors)));
    const { chances, total } = withinLimit(() => scripted.run(path));
    const spots = process.forwardMoments?.().start.slice(0, process.assets) ?? [];
    const references = referencesOf(path, [total, ...chances.map(({ amount }) => amount)], spots);
    const claim = claimOf(scripted, context, path, references);

    const priced = pricedPaths(effort);
    const wanted = Math.min(Math.max(priced / PRICED_A_TRAINED, FEWEST_PATHS), MOST_PATHS);
    const trainingSet = trainingSetOf(claim, process, times, effort.seed, wanted);
    const stateOn = claim.statesOn(path);
    const today = claim.indices
      .slice(0, -1)
      .flatMap((index, date) => (index === 0 ? claim.snapshot(date, stateOn(date)) : []));
    const learned = yield* inductBackwards(trainingSet);
    // A review adds a quarter to the time, and only a decision for today needs one.
    const { rule, endsToday, closeCall } =
      today.length > 0
        ? yield* review(trainingSet, learned, today)
        : { rule: learned, endsToday: false, closeCall: false };
    const bound = claim.side && (claim.side === HOLDER ? 'lower' : 'upper');
    const exercise: Exercise = {
      bound,
      endsToday,
      roughGreeks: closeCall,
      likelyLoss: (value) => (endsToday ? 0 : USUAL_LOSS * Math.abs(value)),
    };

    const settled = (held: Scripted, under: Context): Contract => ({
      ...base(held),
      exercise,
      ends: (path) => follow(rule, claimOf(held, under, path, references), path).ends,
      trace: (path, decide) =>
        follow(rule, claimOf(held, under, path, references, decide), path).paid,
    });
    return {
      ...settled(scripted, context),
      under: (other, _, moved) => settled(read(moved as Terms, other), other),
      gap: bound && ((dualEffort) => dualGap(rule, process, times, dualEffort)),
    };
  }

  return {
    ...base(scripted),
    trace() {
      const problem = 'cannot hold a right here: use price, priceBook, greeks or americanBounds';
      throw unsupported(`${context.field}.events`, problem);
    },
  };
}
