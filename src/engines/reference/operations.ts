// The counterpart of each kernel in native/kernels/operations.h.

import { SCALAR } from '../../program/lanewise.js';
import type { Operation } from '../../program/operations.js';
import { type Kernel, lanewise } from './kernel.js';
import { accumulate } from './program/accumulate.js';
import { lookup, weightedSum } from './program/arithmetic.js';
import { meanProducts, scatter } from './program/sums.js';
import { load, store } from './program/tables.js';
import { normal, uniform } from './random/draws.js';
import { gamma } from './random/gamma.js';
import { gammaQuantile } from './random/gamma-quantile.js';
import { poissonSearch } from './random/poisson.js';
import { sobol, sobolNormal } from './random/sobol.js';
import { roundingOf } from './rounding.js';
import { hestonLogEuler } from './schemes/heston-log-euler.js';
import { hestonQe } from './schemes/heston-qe.js';
import { hestonTg } from './schemes/heston-tg.js';
import { varianceIntegral } from './schemes/variance-integral.js';

const arithmetic = Object.fromEntries(
  Object.entries(SCALAR).map(([name, scalar]) => [name, lanewise(scalar)]),
) as Record<keyof typeof SCALAR, Kernel>;

const quantileInFloats = lanewise((u: number) => SCALAR.normalQuantile(Math.min(u, 1 - 2 ** -26)));

/** A float of 1 stands for the median of the tail that rounds to it. */
const normalQuantile: Kernel = {
  results: 1,
  run(instruction, tile) {
    const kernel = roundingOf(tile.precision) ? quantileInFloats : arithmetic.normalQuantile;
    kernel.run(instruction, tile);
  },
};

export const KERNELS: Record<Operation, Kernel> = {
  ...arithmetic,
  normalQuantile,
  weightedSum,
  lookup,
  normal,
  uniform,
  sobol,
  sobolNormal,
  accumulate,
  load,
  store,
  hestonLogEuler,
  hestonQe,
  hestonTg,
  varianceIntegral,
  gamma,
  gammaQuantile,
  poissonSearch,
  meanProducts,
  scatter,
};
