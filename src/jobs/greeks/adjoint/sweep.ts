// Runs an adjoint program. Each replicate gives one estimate of every risk, and their spread gives
// the standard errors. The bias of softening counts as error too.
import { PathwiseError } from '../../../base/errors.js';
import type { Progress } from '../../../engines/run.js';
import { attempt } from '../../../engines/stages.js';
import type { Work } from '../../../engines/work.js';
import type { Effort } from '../../../estimators/effort.js';
import type { Summary } from '../../../estimators/estimate.js';
import { prepareSampler, type Sampler } from '../../../estimators/reduction/sampler.js';
import { Sample } from '../../../estimators/sample.js';
import { acrossReplicates, type Statistic } from '../../../estimators/statistic.js';
import type { Program } from '../../../program/compile.js';
import { subjectByEdges } from './edges.js';
import type { RiskInputs } from './inputs.js';
import { type Subject, subjectOf } from './objective.js';
import { adjointProgram } from './program.js';
import { countedBias, softeningTrial } from './softening-bias.js';

/** Replicates that carry a risk alike, below which its error bar is itself mostly error. */
const FEW_REPLICATES = 12;

/** `biases` are each replicate's estimate of the bias of softening, if anything was softened. */
export type Risk = Statistic & { biases?: readonly number[] };

export interface Sweep {
  /** One for each request. It is not finite where the path has no finite slope. */
  risks: Risk[];
  /** The prices from the same run, unless `price` would have drawn its samples otherwise. */
  summary?: Summary;
}

/** (Σ|x|)²/Σx², which is the number of replicates that count if those count alike. */
function effectiveCount(values: readonly number[]): number {
  let [sizes, squares] = [0, 0];
  for (const value of values) [sizes, squares] = [sizes + Math.abs(value), squares + value * value];
  return squares > 0 ? (sizes * sizes) / squares : 0;
}

/** Whether so few replicates carry a risk that its error bar is itself mostly error. */
export function isRare(estimates: readonly number[]): boolean {
  return effectiveCount(estimates) < Math.min(FEW_REPLICATES, estimates.length / 2);
}

/** Bare means have no errors of their own, so every sample has replicates. */
export function* replicatedSampler({ target, methods }: Subject, seed: number): Work<Sampler> {
  const sampler = yield* prepareSampler(target, methods, seed);
  return { ...sampler, design: () => sampler.design(true) };
}

interface Terms {
  /** Whether no other run is needed for the prices, if this one can give them. */
  givePrices: boolean;
  /** Whether to refuse slopes that are right, but have heavy tails. */
  automatic: boolean;
}

function* sweepOf(
  subject: Subject,
  inputs: RiskInputs,
  effort: Effort & { paths: number },
  { givePrices, automatic }: Terms,
): Work<Sweep> {
  const sampler = yield* replicatedSampler(subject, effort.seed);
  const built = yield* adjointProgram(inputs, subject, sampler, effort.paths);
  const { quantities, widened, risksIn, feedsBack } = built;
  if (automatic && feedsBack)
    throw new PathwiseError('UNSUPPORTED', 'it tests a total that its own tests have moved');
  const sampleOf = (program: Program): Sample =>
    new Sample(subject.target, sampler, effort, { program, quantities, risksIn });
  const { sample, biases } = widened
    ? yield* softeningTrial(built, (widening) => sampleOf(widened(widening)))
    : { sample: sampleOf(built.program), biases: [] };
  const { replicates, first: paths } = sample.shape;

  // A run that does not give the prices is followed by one that does, and so claims no progress.
  const controlled = quantities.some(({ controls }) => controls.length > 0);
  const givesPrices = givePrices && (controlled || !sample.shape.independent);
  const report = (): Progress => {
    const { value, stdError } = sample.statistics[sample.statistics.length - 1];
    return {
      paths: givesPrices ? sample.paths : 0,
      fraction: givesPrices ? sample.paths / paths : 0,
      value,
      stdError,
    };
  };
  if (sample.paths < paths) yield* sample.extend(paths, report);

  // NaN in every mean shows which risks depend on the paths at all.
  const felt = risksIn(new Float64Array(sample.moments.length / replicates).fill(Number.NaN));
  const risks = risksIn(sample.moments).map((estimates, i): Risk => {
    const { value, stdError, degrees } = acrossReplicates(estimates);
    const fewHits = (feedsBack || isRare(estimates)) && Number.isNaN(felt[i][0]);
    return {
      value,
      stdError: Math.hypot(stdError, countedBias(biases[i])),
      biases: biases[i],
      degrees,
      replicates: estimates,
      fewHits,
    };
  });
  return {
    risks,
    summary: givesPrices ? { statistics: sample.statistics, paths, warnings: [] } : undefined,
  };
}

/** By the edges of the payoff where it has them, and else on the plan's own samples. */
export function* sweep(
  inputs: RiskInputs,
  effort: Effort & { paths: number },
  terms: Terms,
): Work<Sweep> {
  const { plan } = inputs.live;
  const edged = subjectByEdges(plan);
  const exact = edged && sweepOf(edged, inputs, effort, { ...terms, givePrices: false });
  const found = exact && (yield* attempt(exact, 'UNSUPPORTED', 'LIMIT'));
  return found ?? (yield* sweepOf(subjectOf(plan), inputs, effort, terms));
}
