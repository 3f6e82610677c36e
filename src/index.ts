// The one list of exports. Whatever is here is kept in every later release.

export type { Time } from './base/dates/fields.js';
export { type ErrorCode, PathwiseError, type Warning } from './base/errors.js';
export { type Capabilities, capabilities } from './engines/choose.js';
export type { Progress, Run } from './engines/run.js';
export type { AnalyticGreeks } from './formulas/black-greeks.js';
export { type ImpliedVolatilityJob, impliedVolatility } from './formulas/implied-volatility.js';
export type { MeanAndVariance } from './formulas/processes.js';
export { analytic, analyticGreeks } from './jobs/analytic.js';
export { type AmericanBounds, americanBounds } from './jobs/bounds.js';
export {
  type Calibration,
  type CalibrationJob,
  type CalibrationRow,
  calibrate,
} from './jobs/calibration/calibrate.js';
export type { JobModel } from './jobs/calibration/quoted.js';
export type { Quote, QuotedModel } from './jobs/calibration/schema.js';
export { type CashFlow, type CashFlows, cashFlows } from './jobs/cash-flows.js';
export { type Greek, type GreeksEstimate, type GreeksJob, greeks } from './jobs/greeks/greeks.js';
export type { BookJob, Job } from './jobs/job.js';
export { moments } from './jobs/moments.js';
export {
  type Level,
  type MultilevelEstimate,
  type MultilevelJob,
  multilevel,
} from './jobs/multilevel.js';
export {
  type BookEstimate,
  price,
  priceBook,
  priceSync,
  type Verification,
  verify,
} from './jobs/pricing/price.js';
export type { VarianceReduction } from './jobs/reduction/schema.js';
export type { Estimate } from './jobs/results.js';
export type { Scenario } from './jobs/scenarios/moves.js';
export type { ScenarioRow } from './jobs/scenarios/rows.js';
export { type Scenarios, type ScenariosJob, scenarios } from './jobs/scenarios/scenarios.js';
export type { ChunkedSimulationJob, SimulationJob } from './jobs/simulation/plan.js';
export { type Simulation, simulate, simulateChunks } from './jobs/simulation/simulate.js';
export {
  type Comparison,
  type ComparisonJob,
  compareSchemes,
} from './jobs/studies/compare-schemes.js';
export { type Convergence, type ConvergenceJob, convergence } from './jobs/studies/convergence.js';
export type { Model } from './models/index.js';
export type { GivenCurve as Curve } from './models/market/curves.js';
export type { Scheme } from './models/schemes/scheme.js';
export type { Payoff } from './payoffs/index.js';
export type { GivenSchedule as Schedule } from './payoffs/terms.js';
