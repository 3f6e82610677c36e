// A coefficient is read on the grid alone. If a field sets when it switches, as `tau` does in
// `t < tau`, the path is a staircase in that field: flat under a nudge, and sloping only from afar.
import { pseudoRandom } from '../../models/noise/noise.js';
import type { Plan } from '../pricing/plan.js';
import type { Parameter, Scenario, Scenarios } from './scenario.js';

/** Of the field's scale: about how far a bump reaches to each side, and the length of a nudge. */
const REACH = 0.2;
const NUDGE = 1e-6;
/** Over that reach, Simpson's rule finds the rise of a smooth path far better than to this share. */
const MISMATCH = 0.02;

/** A bump of this length to each side passes the same number of the grid's times, wherever it starts. */
export function stairStep({ times }: Plan, { scale }: Parameter): number {
  const tread = times.reduce((most, time, i) => Math.max(most, time - (times[i - 1] ?? 0)), 0);
  return tread * (Math.round((REACH * scale) / tread) + 0.5);
}

/** The sum of the final states of a path whose draws are all alike. */
function endOf(scenario: Scenario | undefined): number {
  if (!scenario) return Number.NaN;
  const { process, times } = scenario.plan;
  const steady = { ...pseudoRandom(process.factors), increment: () => 1 / Math.sqrt(times.length) };
  const ends = process.trace(times, steady).state(times.length - 1);
  return ends.reduce<number>((total, end) => total + Number(end), 0);
}

/** Whether the slopes of such a path fail to add up to its rise. */
export function setsSwitchTime(at: Scenarios, parameter: Parameter): boolean {
  const { plan } = at(0) as Scenario;
  if (!plan.process.regularity.branchesOnTime || parameter.role !== 'other') return false;
  const [step, nudge] = [stairStep(plan, parameter), NUDGE * parameter.scale];
  // Off the round numbers, where a switch is likely to sit on the grid.
  const [low, middle, high] = [-step, 0, step].map((offset) => {
    const [here, near] = [1, 2].map((nudges) => endOf(at(offset + nudges * nudge)));
    return { end: here, slope: (near - here) / nudge };
  });
  const rise = high.end - low.end;
  const explained = (step / 3) * (low.slope + 4 * middle.slope + high.slope);
  return Math.abs(rise - explained) > MISMATCH * Math.abs(rise) + NUDGE * Math.abs(middle.end);
}
