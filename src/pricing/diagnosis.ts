// Says where a path turned NaN or infinite.
import type { Batch } from '../engines/engine.js';
import type { Work } from '../engines/work.js';
import { PathwiseError } from '../errors.js';
import type { Draw } from '../estimators/target.js';
import type { Plan } from './plan.js';

/** `batch` gave moments that are not finite, on the noise of `draws`. */
// biome-ignore lint/correctness/useYield: the estimator expects Work.
export function* diagnose(plan: Plan, _draws: () => Draw[], _batch: Batch): Work<PathwiseError> {
  const problem = `A path of the ${plan.model.kind} model turned NaN or infinite`;
  return new PathwiseError(
    'NUMERICAL',
    `${problem}: check the size of its fields, or use more steps`,
  );
}
