// Applies a job's history to a payoff. The result is the payoff that a user would write by hand
// today.
import { invalid } from '../base/errors.js';
import type { Path } from '../models/paths/path.js';
import type { Context } from './contract.js';
import { contractOf, type ValidPayoff } from './index.js';
import type { Past } from './past.js';
import { replayed } from './script/replay.js';
import type { Schedule } from './terms.js';

type BuiltIn = Exclude<ValidPayoff, { kind: 'script' }>;

function scheduleOf(payoff: BuiltIn): Schedule {
  if (payoff.kind === 'asian') return payoff.fixings;
  if (payoff.kind === 'forward-start') return [payoff.start];
  if (payoff.kind === 'american') return payoff.exercises ?? 'continuous';
  return 'monitoring' in payoff ? payoff.monitoring : [];
}

function owing(amount: number, { maturity, paidAt = maturity, quantity }: BuiltIn): ValidPayoff {
  const owed = amount === 0 ? [] : [{ amount, paidAt }];
  const events = [{ at: [], do: '' }];
  return {
    kind: 'script',
    maturity: Math.max(maturity, 0),
    parameters: {},
    state: {},
    events,
    owed,
    quantity,
  };
}

/** `fixed` is the underlying on each past date of the schedule, and `left` are its other dates. */
function afterFixings(payoff: BuiltIn, fixed: Iterable<number>, left: number[]): ValidPayoff {
  const { maturity, paidAt, quantity } = payoff;
  const plain = { kind: 'european', maturity, paidAt, quantity } as const;
  // No fixing is needed after a touch.
  const touches = (level: number, up: boolean): boolean => {
    for (const spot of fixed) if (up ? spot >= level : spot <= level) return true;
    return false;
  };
  switch (payoff.kind) {
    case 'asian':
      return { ...payoff, fixings: left, pastFixings: [...(payoff.pastFixings ?? []), ...fixed] };
    case 'forward-start':
      return { ...plain, type: payoff.type, strike: payoff.moneyness * [...fixed][0] };
    case 'lookback': {
      const pick =
        (payoff.type === 'call') === (payoff.strike !== 'floating') ? Math.max : Math.min;
      const extreme = [...fixed].reduce((a, b) => pick(a, b));
      return {
        ...payoff,
        monitoring: left,
        pastExtreme: pick(extreme, payoff.pastExtreme ?? extreme),
      };
    }
    case 'touch':
      return touches(payoff.barrier, payoff.direction === 'up')
        ? owing(payoff.cash, payoff)
        : { ...payoff, monitoring: left };
    case 'barrier': {
      const { type, strike, knock } = payoff;
      if (!touches(payoff.barrier, knock.startsWith('up'))) return { ...payoff, monitoring: left };
      return { ...plain, type, strike, quantity: knock.endsWith('in') ? quantity : 0 };
    }
    case 'american':
      return left.length > 0 ? { ...payoff, exercises: left } : owing(0, payoff);
    default:
      return payoff;
  }
}

/** `past` and `context` are asked for only if the payoff has a date before today. */
export function seasoned(
  payoff: ValidPayoff,
  past: () => Past,
  context: () => Context,
): ValidPayoff {
  if (payoff.kind === 'script') return replayed(payoff, past, context);
  const { maturity, paidAt = maturity } = payoff;
  if (maturity < 0 && paidAt < 0) return owing(0, payoff);
  const needed = (time: number, state = 0): number => {
    const value = past().fixing(time, state);
    if (Number.isNaN(value)) throw past().missing(time, state);
    return value;
  };
  const schedule = scheduleOf(payoff);
  const dates = typeof schedule === 'object' ? schedule : [];
  const gone = dates.filter((time) => time < 0).sort((a, b) => a - b);
  function* fixed(): Generator<number> {
    for (const time of gone) yield needed(time);
  }
  const rest =
    gone.length > 0
      ? afterFixings(
          payoff,
          fixed(),
          dates.filter((time) => time >= 0),
        )
      : payoff;
  if (maturity >= 0 || rest.kind === 'script') return rest;

  // It has expired, and is still to be paid.
  const { field, process } = context();
  if (typeof schedule !== 'object' || payoff.kind === 'american')
    throw invalid(
      `${field}.maturity`,
      'is past, and what is owed does not follow from dated fixings',
    );
  const path: Partial<Path> = {
    times: [0],
    discount: () => 1,
    spot: () => needed(maturity),
    state: () => Array.from({ length: process.assets }, (_, state) => needed(maturity, state)),
  };
  const unit = contractOf({ ...rest, maturity: 0 }, context()).trace(path as Path);
  return owing(Number(unit), rest);
}
