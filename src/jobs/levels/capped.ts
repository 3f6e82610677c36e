// The `steps` warning. A default grid has a limit, and past it a scheme may be far off or unstable
// while its error bar, which knows nothing of the grid, stays tight.
import type { Warning } from '../../base/errors.js';
import { MAX_STEPS } from '../../base/fields.js';
import { indexOf, MAX_DEFAULT_STEPS } from '../../base/grid.js';

/**
 * How far past the limit a rule may go where the bias is measured: as far as the grids that are
 * tried. Beyond that they may all miss the same thing, and agree.
 */
export const MEASURED_REACH = 4;

function longestUpTo(times: readonly number[], maturity: number): number {
  let longest = 0;
  for (let i = indexOf(times, maturity); i > 0; i--) {
    longest = Math.max(longest, times[i] - times[i - 1]);
  }
  return longest;
}

/** For a grid that the library chose. `step` is what the model's rule asks for up to the maturity. */
export function cappedSteps(
  times: readonly number[],
  maturity: number,
  step: number,
  reach = 1,
): Warning[] {
  const wanted = Math.ceil(maturity / step - 1e-6);
  // The payoff's own dates may make the grid as fine as the rule wants.
  if (!(wanted > reach * MAX_DEFAULT_STEPS) || longestUpTo(times, maturity) <= step) return [];
  const advice =
    wanted <= MAX_STEPS
      ? `Give steps: ${wanted}`
      : 'That is more than a grid can hold: use an exact or implicit scheme, or milder parameters';
  const message = `The model asks for ${wanted} steps up to time ${maturity}, and the grid has ${indexOf(times, maturity)}, so the result may be far off. ${advice}.`;
  return [{ code: 'steps', message }];
}
