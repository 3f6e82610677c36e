// What 'pathwise/charts' exports. Whatever is here is kept in every later release.
export { convergenceChart } from './convergence.js';
export { type DistributionOptions, distributionChart } from './distribution.js';
export { type IntervalOptions, intervalChart } from './interval.js';
export { type LadderOptions, ladderChart } from './ladder.js';
export { levelsChart } from './levels.js';
export { type PathsOptions, pathsChart } from './paths.js';
export { smileChart } from './smile.js';
export type { Chart, ChartOptions } from './style.js';
export { toSvg } from './svg.js';
export { type SweepOptions, type SweepRow, sweepChart } from './sweep.js';
