// The bias of a wide bump is measured, since variance reduction takes away the noise that was to
// hide it. A difference D of accuracy p errs by b = c hᵖ. At a wider step, chosen to err by 9b,
//   b = (D(wider) - D(h)) / 8,
// which has little noise even on a small share of the paths. A bump whose bias stands out of the
// Greek's own noise is narrowed and measured again.
import type { Work } from '../../engines/work.js';
import type { Statistic } from '../../estimators/statistic.js';
import type { Plan } from '../pricing/plan.js';
import type { Choice } from './choose.js';
import type { Width } from './estimator.js';
import { type Rider, trial } from './passes.js';
import { noiseRate, pathsOf, WIDER_BIAS } from './stencil.js';
import { contrast, quantityOf, resolutionOf } from './terms.js';

/** What a Greek is measured to be off by. */
export type Bias = Pick<Statistic, 'value' | 'stdError'>;

export interface Checked extends Choice {
  bumpBias?: Bias;
  /** Whether the bump could not be made as narrow as its bias asked. */
  unsettled?: boolean;
  /** `unknown` where a finer grid is past the limits. */
  stepBias?: Bias | 'unknown';
}

/** The trial is this many times noisier than the run. The bias then has about the run's noise, or less. */
const TRIAL_NOISE = 4;
/** One tile for each of 32 replicates. Fewer paths would cost as much. */
const LEAST_TRIAL_PATHS = 2 ** 13;
/** A limit on the work. Each round may narrow a bump eightfold. */
const MAX_ROUNDS = 5;
const MOST_HALVINGS = 3;
/** A bias below this share of the Greek goes into its error bar, and is not worth another round. */
const SLIGHT = 1e-4;

/** The size of a bias, less what noise alone would add in that many standard errors. */
export function clearOfNoise({ value, stdError }: Bias, errors: number): number {
  return Math.sqrt(Math.max(0, value ** 2 - (errors * stdError) ** 2));
}

/** The Greek, and its bias. */
function riderOf(choice: Choice, { wider }: Width): Rider {
  const scenarios = [...choice.scenarios, ...wider.scenarios];
  return {
    scenarios,
    codeLength: (scenarios.length + 1) * choice.pilot.codeLength,
    count: 2,
    trace(noise) {
      const [here, wide] = [choice, { ...choice, ...wider }].map((each) => quantityOf(each, noise));
      return [here, contrast(1 / (WIDER_BIAS - 1), wide, here)];
    },
  };
}

/** How many times to halve a bump, for its bias to sink below the noise, which grows meanwhile. */
function halvingsFor({ accuracy, roughness }: Width, bias: Bias, bearable: number): number {
  const excess = clearOfNoise(bias, 2) / bearable;
  if (!(excess > 1)) return 0;
  return Math.min(MOST_HALVINGS, Math.ceil(Math.log2(2 * excess) / (accuracy + roughness)));
}

/** The same choices, each with a bump that is narrow enough, and with the bias that is left. */
export function* checkBumps(plan: Plan, choices: readonly Choice[]): Work<Checked[]> {
  const all = pathsOf(plan);
  const rate = noiseRate(plan);
  const enough = 2 ** Math.round(Math.log2(all / TRIAL_NOISE ** (1 / rate)));
  const paths = Math.ceil(Math.max(enough, Math.min(all / 2, LEAST_TRIAL_PATHS)));
  const checked: Checked[] = [...choices];
  let open = choices.flatMap(({ width }, index) => (width ? [{ width, index }] : []));
  for (let round = 1; open.length > 0; round++) {
    const riders = open.map(({ width, index }) => riderOf(checked[index], width));
    const { statistics } = yield* trial(plan, paths, riders);
    open = open.flatMap(({ width, index }, i) => {
      const [greek, bias] = statistics[i];
      const noise = greek.stdError * (paths / all) ** rate;
      const slight = SLIGHT * Math.abs(greek.value) + resolutionOf(checked[index]);
      const halvings = halvingsFor(width, bias, Math.max(noise, slight));
      const narrower =
        halvings > 0 && round < MAX_ROUNDS ? width.narrowed(2 ** -halvings) : undefined;
      checked[index] = { ...checked[index], ...narrower, bumpBias: bias, unsettled: halvings > 0 };
      return narrower?.width ? [{ width: narrower.width, index }] : [];
    });
  }
  return checked;
}
