// A payoff made ready to trace. This is all that the rest knows of a payoff.
// What a right answer depends on is never optional, so that a new payoff cannot forget to say it.

import type { Work } from '../engines/work.js';
import type { Effort } from '../estimators/effort.js';
import type { Statistic } from '../estimators/statistic.js';
import type { Control } from '../estimators/target.js';
import type { ValidModel } from '../models/index.js';
import type { Heading } from '../models/noise/line.js';
import type { Direction } from '../models/paths/bridge.js';
import type { Path } from '../models/paths/path.js';
import type { Process, Watch } from '../models/process.js';
import type { Decide } from '../models/script/trace.js';
import type { Traits } from '../models/script/traits.js';
import type { Value } from '../program/graph.js';

export interface Check {
  /** NaN or infinite on a path where this has gone wrong. */
  value: Value;
  time: number;
  field: string;
  /** Completes the sentence "<field> …". */
  problem: string;
  advice?: string;
}

/** What training has found out about a contract that may be ended early. */
export interface Exercise {
  /** The side of a unit's true value that the rule leaves it on. None if both parties have rights. */
  bound: 'lower' | 'upper' | undefined;
  /** Whether it is ended at once. The value has a kink or a bend where that changes. */
  endsToday: boolean;
  /** Whether an error in the rule, or in its dates, may move the Greeks by much. */
  roughGreeks: boolean;
  /** The measured error of a unit's value, besides that of sampling. */
  bias?: number;
  /** Where that is not measured: what a rule of its kind usually loses of a unit with this value. */
  likelyLoss?(value: number): number;
}

/** The payment (Σ weight × price - strike)⁺. A put has all the signs turned. */
export interface Sum {
  terms: readonly { time: number; asset: number; weight: number }[];
  strike: number;
  paidAt: number;
}

/** `Terms` is the payoff as the job gives it. */
export interface Contract<Terms = object> {
  /** The dates that the grid must hold, besides the maturity. */
  dates: readonly number[];
  /** The terms that change when every date is multiplied by a factor, as it is for theta. */
  stretched(factor: number): Partial<Terms>;
  /** What it does with the time itself. If it tests it, moving its dates would change its terms. */
  time: Traits['time'];
  watch: Watch | undefined;
  /** Where what it watches has an error of its own on long steps: how many it takes by default. */
  fewestSteps?: number;
  /** Whether it takes in today's spot, even if today is none of its dates. */
  readsToday: boolean;
  /** A level of today's spot where the price has a kink or a jump, and the side that owns it. */
  kink: { level: number; side: Direction } | undefined;
  /** A level whose touch decides what it pays. `conditional` then draws the paths that survive. */
  barrier: number | undefined;
  /** Whether `trace` can jump as the path moves a little, so that it has no pathwise derivative. */
  discontinuous: boolean;
  /** The last time at which a larger underlying can raise the payoff without bound. */
  unboundedAt: number | undefined;
  /** Whether it may pay more than its baseline on some paths and less on others. */
  signed: boolean;
  /**
   * The ways in which it pays. An importance drift finds `one` way, so a payoff with two gives them
   * apart, and one with `many` that it cannot tell apart gets no drift unless the job asks.
   */
  ways: 'one' | 'many' | readonly ((path: Path) => Value)[];
  /** The European option that moves most like it. A floating strike stands for today's spot. */
  proxy: { type: 'call' | 'put'; strike: number | 'floating'; identical?: boolean };
  /** The terms that change to make it an option on a geometric average, if it is on an average. */
  geometricProxy?: Partial<Terms>;
  /** What one unit pays, discounted, on a path where nothing happens. Default: 0. */
  baseline?(path: Path): Value;
  /** Roughly, how much a move of the underlying at a time counts, if not all count alike. */
  exposure?(time: number): number;
  /** What one unit pays on the path, discounted to today. One that tests the time heeds `decide`. */
  trace(path: Path, decide?: Decide): Value;
  /** The same mean with the spot's own noise integrated out or smoothed, by `Path.steer`. */
  conditional?(path: Path): Value;
  /** The same mean under one lognormal factor, from the path of a `Line` at 0: see clearance.ts. */
  preintegrated?(path: Path, heading: Heading): Value;
  /** If it is an option on a sum of prices. */
  sum?(): Sum;
  /** For a call, where the forward is known as simulated: the same mean, from its put. */
  parity?(): Contract;
  /** The same mean with the last step integrated out, under any scheme: see last-step.ts. */
  smoothLastStep?(path: Path, firstHalf?: Value): Value;
  /** What can go wrong on the path, in the order that it happens, for an error to name. */
  checks?(path: Path): Check[];
  /** Its own, better forms of these controls. Training changes their values, but not the list. */
  controls?: Partial<Record<'european' | 'underlying', (path: Path) => Control>>;
  /** Whether its dates only stand for exercise at any time, and so are not its terms. */
  anyTime?: boolean;
  /** For a contract that must learn something from paths of its own before it can be traced. */
  train?(times: readonly number[], effort: Effort): Work<Contract>;
  /** Once trained. */
  exercise?: Exercise;
  /** For a script, once trained: 1 on the paths that use each of its rights, in order. */
  ends?(path: Path): readonly Value[];
  /** Once trained: what it has learned, carried over to a model nearby, on a grid of as many steps. */
  under?(context: Context, times: readonly number[], payoff: object): Contract;
  /** Once trained, where its value is a bound: how much more a unit may be worth, or less if negative. */
  gap?(effort: Effort): Work<Omit<Statistic, 'fewHits'> & { paths: number }>;
}

export interface Context {
  model: ValidModel;
  process: Process;
  /** The payoff's place in the job, for errors: `payoff` or `payoffs[2]`. */
  field: string;
  /** Whether the job gives its paths and its steps, so that its seeded price must never move. */
  pinned?: boolean;
}

/** For a payoff that takes no notice of the time, of today's spot or of any barrier. */
export const PLAIN_TERMS = {
  time: 'unread',
  readsToday: false,
  kink: undefined,
  barrier: undefined,
  signed: false,
} as const;

/** For one that also reads nothing but the state at maturity. */
export const AT_MATURITY = { ...PLAIN_TERMS, dates: [], stretched: () => ({}), watch: undefined };
