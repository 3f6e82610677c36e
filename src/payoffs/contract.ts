// A payoff made ready to trace. This is all that the rest knows of a payoff.

import type { Warning } from '../base/errors.js';
import type { Work } from '../engines/work.js';
import type { Effort } from '../estimators/effort.js';
import type { Statistic } from '../estimators/statistic.js';
import type { Control } from '../estimators/target.js';
import type { ValidModel } from '../models/index.js';
import type { Path } from '../models/paths/path.js';
import type { Process, Watch } from '../models/process.js';
import type { Decide } from '../models/script/trace.js';
import type { Value } from '../program/graph.js';

export interface Check {
  /** NaN or infinite on a path where this has gone wrong. */
  value: Value;
  time: number;
  field: string;
  /** Completes the sentence "<field> …". */
  problem: string;
}

export interface Contract {
  /** The dates that the grid must hold, besides the maturity. */
  dates: readonly number[];
  watch?: Watch;
  /** The last time at which a larger underlying can raise the payoff without bound. */
  unboundedAt?: number;
  /** Whether `trace` can jump as the path moves a little, so that it has no pathwise derivative. */
  discontinuous?: boolean;
  /** Whether it branches on the time itself, so that moving its dates would change its terms. */
  dated?: boolean;
  /** Whether it may pay more than its baseline on some paths and less on others. */
  signed?: boolean;
  /** What one unit pays, discounted, on a path where nothing happens. Default: 0. */
  baseline?(path: Path): number;
  /** Roughly, how much a move of the underlying at a time counts, if not all count alike. */
  exposure?(time: number): number;
  warnings?: readonly Warning[];
  /** What one unit pays on the path, discounted to today. One that is `dated` heeds `decide`. */
  trace(path: Path, decide?: Decide): Value;
  /** Its two parts, if they pay on paths so unlike that no one drift finds both. */
  sides?: readonly ((path: Path) => Value)[];
  /** The same mean with the spot's own noise integrated out or smoothed, by `Path.steer`. */
  conditional?(path: Path): Value;
  /** What can go wrong on the path, in the order that it happens, for an error to name. */
  checks?(path: Path): Check[];
  /** Its own, better forms of these controls. Training changes their values, but not the list. */
  controls?: Partial<Record<'european' | 'underlying', (path: Path) => Control>>;
  /** For a contract that must learn something from paths of its own before it can be traced. */
  train?(times: readonly number[], effort: Effort): Work<Contract>;
  /** Once trained: what it has learned, held fixed under another model, on as many steps. */
  under?(context: Context): Contract;
  /** Once trained, where its value is a lower bound: how much more a unit may be worth. */
  gap?(effort: Effort): Work<Omit<Statistic, 'fewHits'> & { paths: number }>;
}

export interface Context {
  model: ValidModel;
  process: Process;
  /** The payoff's place in the job, for errors: `payoff` or `payoffs[2]`. */
  field: string;
}
