// What the studies share.

import type { Warning } from '../../base/errors.js';
import { list, MAX_STEPS, whole } from '../../base/fields.js';
import type { Progress, Run } from '../../engines/run.js';
import type { Receipt } from '../../engines/work.js';

export const MAX_ENTRIES = 64;

export const stepCounts = list(whole(1, MAX_STEPS), 1, MAX_ENTRIES);

export interface Study<Result> {
  result: Result;
  /** For the last report of progress. */
  last: Omit<Progress, 'fraction'>;
}

export function finishStudy<Result extends { warnings: Warning[] }>(
  { result, last }: Study<Result>,
  receipt: Receipt,
  run: Run,
): Result {
  run.onProgress?.({ ...last, fraction: 1 });
  const warnings = [...receipt.warnings, ...result.warnings].map((warning) => ({ ...warning }));
  return { ...result, warnings };
}
