import type { Warning } from '../base/errors.js';
import type { EngineName } from '../engines/engine.js';
import type { Scheme } from '../models/schemes/scheme.js';
import type { VarianceReduction } from './reduction/schema.js';

/** JSON-safe: it never holds NaN or Infinity. */
export interface Estimate {
  value: number;
  stdError: number;
  interval: [number, number];
  confidence: number;
  paths: number;
  steps: number;
  seed: number;
  /** What was chosen, valid as job input. */
  scheme: Scheme;
  /** What was chosen, valid as job input. */
  varianceReduction: VarianceReduction;
  /** If the job asked for single precision, the one that it ran in. Valid as job input. */
  precision?: 'double' | 'single';
  engine: EngineName;
  elapsedMs: number;
  warnings: Warning[];
  /** The estimated size of the discretisation error, where it was measured. */
  bias?: number;
  /** With early exercise: which side of the true value is estimated. A short position's is `upper`. */
  bound?: 'lower' | 'upper';
}

/** An estimate as an estimator leaves it, before the run adds what only it knows. */
export type DraftEstimate = Omit<Estimate, 'engine' | 'elapsedMs'>;
