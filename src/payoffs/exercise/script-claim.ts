// A script with rights as a claim. Using a right only cuts the script short, so it is run to its end
// as if nobody did, and each right's date notes what ending there would come to.
import { forwardOf } from '../../models/forward-moments.js';
import type { Path } from '../../models/paths/path.js';
import type { Process } from '../../models/process.js';
import { multiply, select, subtract } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import { type Claim, HOLDER, type Side, type Snapshot, START } from './claim.js';
import { bandedFit } from './fits.js';
import { basisOf, coordinatesOf, instrumentsOf, type Parts } from './script-basis.js';

/** A right on one of its dates. */
export interface Right {
  side: Side;
  /** Where the date stands in the grid. */
  index: number;
  /** When using it pays. */
  paidAt: number;
}

/** A path as it reaches a right. */
export interface Chance {
  /** Not 0 where the right may be used. */
  allowed: Value;
  /** What using it pays, before discounting. */
  amount: Value;
  /** What the earlier events pay, discounted. */
  owed: Value;
  variables: readonly Value[];
}

/** A script along a path on which no right is used. */
export interface Course {
  /** One for each right. */
  chances: readonly Chance[];
  total: Value;
}

export interface Schedule {
  times: readonly number[];
  rights: readonly Right[];
  /** Where the maturity stands in the grid. */
  end: number;
  /** How many variables the script has. */
  variables: number;
  /** What each asset's performance is measured against. */
  references: readonly number[];
  discount(time: number): Value;
  run(path: Path): Course;
}

/** A state is the model's, then the script's variables, then the three numbers of a `Chance`. */
export function scriptClaim(process: Process, schedule: Schedule): Claim {
  const { times, rights, end, references, discount, run } = schedule;
  const states = process.names.length;
  const width = states + schedule.variables + 3;
  const assets = process.forwardMoments?.().assets.slice(0, references.length) ?? [];
  const indices = [...rights.map(({ index }) => index), end];

  const partsOf = (state: readonly Value[]): Parts => ({
    performances: references.map((level, i) => multiply(state[i], 1 / level)),
    others: state.slice(references.length, states),
    variables: state.slice(states, -3),
    amount: state[width - 2],
  });
  const moves = (from: Snapshot, to: Snapshot): Value[] =>
    assets.map((asset, i) => {
      const forward = forwardOf(asset, from.state[i], from.time, to.time);
      return multiply(subtract(to.state[i], forward), 1 / references[i]);
    });

  return {
    indices,
    side: rights.every(({ side }) => side === rights[0].side) ? rights[0].side : undefined,
    width,
    statesOn(path) {
      const { chances, total } = run(path);
      const idle = { allowed: 0, amount: 0, variables: new Array(schedule.variables).fill(0) };
      return (date) => {
        const chance = chances[date] ?? { ...idle, owed: date === START ? 0 : total };
        const { variables, allowed, amount, owed } = chance;
        return [...path.state(indices[date] ?? 0), ...variables, allowed, amount, owed];
      };
    },
    snapshot(date, state) {
      const [allowed, amount, owed] = state.slice(-3);
      const { side, paidAt } = rights[date] ?? { side: HOLDER, paidAt: 0 };
      const paid = multiply(amount, discount(paidAt));
      const floor = select(allowed, -side * Number.MAX_VALUE, side * Number.MAX_VALUE);
      const time = times[indices[date] ?? 0];
      return { time, side, state, owed, paid, floor, proxy: { value: 0, deltas: [] } };
    },
    coordinates: (state) => coordinatesOf(partsOf(state)),
    fit: bandedFit(
      ({ state }, scales) => basisOf(partsOf(state), scales),
      (from, to, scales) =>
        from.time < to.time ? instrumentsOf(partsOf(from.state), moves(from, to), scales) : [],
    ),
    gain: () => 0,
    trainingGain: () => 0,
    // A dividend cannot take the spot below zero, so no hedge across one is known to be fair.
    isFair: (from, to) => assets.every((asset) => asset.cash(from, to) === 0),
    exactHedge: process.means?.(times[end]) !== undefined,
  };
}
