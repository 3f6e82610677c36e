// Today moves forward, and every date of the contract stays. The path is simulated on a grid whose
// dates have all come nearer by the same time, and the contract reads it by its own calendar, as it
// was written. Cash dividends keep their dates too. Curves and surfaces keep their times from today.
import { indexOf, isAfter } from '../../base/grid.js';
import { withDividendDates } from '../../models/fields.js';
import type { Bridge, Path } from '../../models/paths/path.js';
import type { Contract } from '../../payoffs/contract.js';
import { contractOf } from '../../payoffs/index.js';
import { multiply, multiplyAdd, subtract } from '../../program/arithmetic.js';
import type { Plan } from '../pricing/plan.js';
import type { Parameter, Variant } from './scenario.js';
import { dividendPlaces, maturity, placesOf, scheduleOf, warped } from './time.js';

function isAveraging({ watch }: Contract): boolean {
  return watch === 'average' || watch === 'log-average';
}

/** A step's bridge, where only this share of its average is still to come. The rest was at its start. */
function partlyFixed(bridge: Bridge, share: number): Bridge {
  const { from, to, variance } = bridge;
  const drawnIn = multiplyAdd(subtract(to, from), share, from);
  return { ...bridge, to: drawnIn, variance: multiply(variance, share ** 2) };
}

/** The contract on a path whose dates are `offset` later than the `written` ones. */
function byOwnCalendar(contract: Contract, written: readonly number[], offset: number): Contract {
  const asWritten = (path: Path): Path => {
    const { times, steer, jumpless } = path;
    const fromToday = (date: number): number => {
      const place = indexOf(written, date);
      return isAfter(date, written[place]) ? date + offset : times[place];
    };
    return {
      ...path,
      times: written,
      discount: (date) => path.discount(fromToday(date)),
      bridge: (step, ...state) =>
        step === 0 && isAveraging(contract)
          ? partlyFixed(path.bridge(0, ...state), times[1] / written[1])
          : path.bridge(step, ...state),
      steer: steer && ((steering) => asWritten(steer(steering))),
      jumpless: jumpless && {
        path: asWritten(jumpless.path),
        outcomes: (date) => jumpless.outcomes(fromToday(date)),
      },
    };
  };
  const { trace, conditional } = contract;
  return {
    ...contract,
    trace: (path) => trace(asWritten(path)),
    conditional: conditional && ((path) => conditional(asWritten(path))),
    // Their means are known on the written dates only.
    controls: undefined,
    baseline: undefined,
  };
}

/** A call that is priced from its put needs the forwards of the moved dates. */
function movedContract({ model, process, positions, times }: Plan, offset: number): Contract {
  const [{ payoff, contract, field }] = positions;
  const { means } = process;
  const moved = byOwnCalendar(contract, times, offset);
  if (!contract.parity || !means) return moved;
  const later = { ...process, means: (date: number) => means(date && date + offset) };
  const { parity } = contractOf(payoff, { model, process: later, field });
  return { ...moved, parity: parity && (() => byOwnCalendar(parity(), times, offset)) };
}

/** The offset is added to every date, so time passes as it falls. */
export function today(plan: Plan): Parameter {
  const { model, process, times } = plan;
  const [{ payoff, contract }] = plan.positions;
  if (payoff.maturity === 0) return maturity(plan);

  // A continuous average weighs each step by its length, so all but the first must keep theirs.
  const dated = isAveraging(contract)
    ? times.keys()
    : [...scheduleOf(plan), ...dividendPlaces(plan)];
  const places = [...new Set([...dated, times.length - 1])].filter((place) => place > 0);
  const dates = places.map((place) => times[place]).sort((a, b) => a - b);

  // No date may pass today, nor the knot of a curve. One that is on a knot can only come nearer.
  const paid = new Set(process.cashDividends.map(({ time }) => time));
  const knots = process.dates(['extreme']).filter((knot) => !paid.has(knot));
  let [least, most] = [-dates[0], Number.POSITIVE_INFINITY];
  for (const knot of knots) {
    const at = indexOf(dates, knot);
    for (const date of dates.slice(Math.max(0, at - 1), at + 2)) {
      if (isAfter(date, knot)) least = Math.max(least, knot - date);
      else most = Math.min(most, Math.max(0, knot - date));
    }
  }

  const move = (offset: number): Variant => {
    const anchors = new Map([...placesOf(times, knots)].map((place) => [place, times[place]]));
    for (const place of places) anchors.set(place, times[place] + offset);
    return {
      model: withDividendDates(model, (time) => time && time + offset),
      payoff: {
        ...payoff,
        maturity: payoff.maturity + offset,
        paidAt: payoff.paidAt && payoff.paidAt + offset,
      },
      times: warped(times, anchors),
      // An American option follows its places in the grid by itself, and so keeps its hedge.
      contract:
        contract.under && (contract.anyTime || contract.controls)
          ? undefined
          : movedContract(plan, offset),
    };
  };
  const level = payoff.maturity;
  return { role: 'maturity', level, scale: dates[0], range: [least, most], weight: -1, move };
}
