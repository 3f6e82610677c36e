/**
 * Every operation that a program may use, in the order of native/kernels/operations.h, with its
 * rough cost in nanoseconds a sample. Costs size pieces of work and default limits.
 */
export const COSTS = {
  copy: 0.04,
  add: 0.04,
  subtract: 0.04,
  multiply: 0.04,
  divide: 0.15,
  multiplyAdd: 0.05,
  min: 0.04,
  max: 0.04,
  less: 0.04,
  lessEqual: 0.04,
  equal: 0.04,
  select: 0.05,
  abs: 0.04,
  floor: 0.04,
  sqrt: 0.3,
  exp: 0.25,
  log: 0.3,
  normalCdf: 0.8,
  normalQuantile: 0.8,
  weightedSum: 0.02,
  lookup: 0.2,
  sobol: 0.2,
  sobolNormal: 0.9,
  hestonLogEuler: 0.35,
  hestonQe: 2.2,
  normal: 0.5,
  uniform: 0.4,
  sin: 0.4,
  cos: 0.4,
  accumulate: 0.15,
  load: 0.3,
  store: 1.5,
  hestonTg: 3.6,
  varianceIntegral: 600,
  gamma: 3.5,
  gammaQuantile: 30,
  poissonSearch: 4,
  meanProducts: 0.08,
  scatter: 0.5,
};

export type Operation = keyof typeof COSTS;

export const OPERATIONS = Object.keys(COSTS) as Operation[];

export const OPCODES = new Map(OPERATIONS.map((name, code) => [name, code]));
