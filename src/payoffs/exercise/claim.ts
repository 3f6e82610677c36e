// A contract that one of its parties may end on some dates. This is all that training, pricing and the
// dual bound know of it, whether it is an American option or a script with rights. Every amount is
// the holder's, in today's money.
import type { Work } from '../../engines/work.js';
import type { Path } from '../../models/paths/path.js';
import { less } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';

/** Who has a right: the holder, who seeks the higher value, or the issuer, who seeks the lower. */
export type Side = 1 | -1;
export const [HOLDER, ISSUER] = [1, -1] as const;

/** Today, before any date. */
export const START = -1;

/** The claim on one of its dates, in one state. */
export interface Snapshot {
  time: number;
  side: Side;
  state: readonly Value[];
  /** What has been paid or promised so far, which no decision changes. */
  owed: Value;
  /** What ending it pays besides. */
  paid: Value;
  /** To the side that decides, waiting is at least as good as this. */
  floor: Value;
  /** What is known of the value of waiting before any regression, with its slope in each asset. */
  proxy: { value: Value; deltas: readonly Value[] };
}

/** Where a coordinate lies on one date. */
export interface Scale {
  mean: number;
  deviation: number;
}

/** What a position gains from one date to the next. Its mean is zero. */
export type Hedge = (from: Snapshot, to: Snapshot) => Value;

/** 1 where the claim is ended, and 0 where it is kept. */
export type Decision = (snapshot: Snapshot) => Value;

/** One regression of what waiting earns beyond its proxy, over the paths that might end on a date. */
export interface Regression {
  terms(now: Snapshot, then: Snapshot): Value[];
  /** 1 on the paths to take, if not all of those. */
  among?(now: Snapshot): Value;
  /** A hedge whose gain is taken off what each path earns, on this date and on every earlier one. */
  hedge?: Hedge;
}

export interface Fitted {
  /** Of as many of the first terms as the paths can carry. */
  coefficients: number[];
  /** Of what the paths earn. */
  deviation: number;
}

/** What is learned of one date. A hedge is kept if it is cheap enough to hold on other paths. */
export interface Lesson {
  decision: Decision;
  hedge?: Hedge;
}

export type Fit = (
  regress: (regression: Regression) => Work<Fitted>,
  scales: readonly Scale[],
) => Work<Lesson>;

export interface Claim {
  /** Where each date stands in the grid, in order. On the last, the claim ends by itself. */
  indices: readonly number[];
  /** Whose rights they are, unless both parties have some. */
  side: Side | undefined;
  /** How many numbers a state has. */
  width: number;
  /** Its state on each date of a path, and at the `START`. */
  statesOn(path: Path): (date: number) => readonly Value[];
  snapshot(date: number, state: readonly Value[]): Snapshot;
  /** What the basis is a function of. */
  coordinates(state: readonly Value[]): Value[];
  fit: Fit;
  /** The hedge that is known before training. */
  gain: Hedge;
  /** A fuller one, whose mean need only be near zero. */
  trainingGain: Hedge;
  /** Whether a hedge may be held from one time to another. */
  isFair(from: number, to: number): boolean;
  /** Whether the scheme keeps the mean of the hedges at exactly zero, as a bound needs. */
  exactHedge: boolean;
  /**
   * Where the dates stand for exercise at any time: what a path that ends on this date loses by
   * having no chance between them.
   */
  missed?(date: number, snapshot: Snapshot): Value;
}

/** 1 where that side would rather have `a` than `b`. */
export function prefers(side: Side, a: Value, b: Value): Value {
  return side === HOLDER ? less(b, a) : less(a, b);
}

/** 1 where it can be best to end the claim. */
export function isCandidate({ side, paid, floor }: Snapshot): Value {
  return prefers(side, paid, floor);
}
