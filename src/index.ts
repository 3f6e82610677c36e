// The one list of exports. Whatever is here is kept in every later release.

export { type AmericanBounds, americanBounds } from './american/bounds.js';
export { analytic } from './analytic/analytic.js';
export { type ImpliedVolatilityJob, impliedVolatility } from './analytic/implied-volatility.js';
export { moments } from './analytic/moments.js';
export type { MeanAndVariance } from './analytic/processes.js';
export { type Capabilities, capabilities } from './engines/choose.js';
export { type ErrorCode, PathwiseError } from './errors.js';
export { type Greek, type GreeksEstimate, type GreeksJob, greeks } from './greeks/greeks.js';
export type { BookJob, Job } from './job/job.js';
export type { Estimate, Progress, Warning } from './job/results.js';
export type { Run } from './job/run.js';
export type { Curve } from './market/curves.js';
export type { Model } from './models/index.js';
export {
  type Level,
  type MultilevelEstimate,
  type MultilevelJob,
  multilevel,
} from './multilevel/multilevel.js';
export type { Payoff } from './payoffs/index.js';
export type { Schedule } from './payoffs/terms.js';
export {
  type BookEstimate,
  price,
  priceBook,
  priceSync,
  type Verification,
  verify,
} from './pricing/price.js';
export type { VarianceReduction } from './reduction/schema.js';
export type { Scheme } from './schemes/scheme.js';
export type { ChunkedSimulationJob, SimulationJob } from './simulation/plan.js';
export { type Simulation, simulate, simulateChunks } from './simulation/simulate.js';
export { type Comparison, type ComparisonJob, compareSchemes } from './studies/compare-schemes.js';
export { type Convergence, type ConvergenceJob, convergence } from './studies/convergence.js';
