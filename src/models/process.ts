// A model and a scheme together, ready to trace paths. This is all that the rest knows of a model.
// What a right answer depends on is never optional, so that a new model cannot forget to say it.

import type { Warning } from '../base/errors.js';
import type { Value } from '../program/graph.js';
import type { ForwardMoments } from './forward-moments.js';
import type { Market, MarketFields } from './market/market.js';
import type { Noise } from './noise/noise.js';
import type { ModelParameters } from './parameters.js';
import type { Path } from './paths/path.js';
import type { Order, Scheme } from './schemes/scheme.js';

/** What a payoff follows between the times of the grid. */
export type Watch = 'extreme' | 'average' | 'log-average';

/** How a path answers to a small move of a parameter, which decides how Greeks may be taken. */
export interface PathRegularity {
  /** 2κθ/ξ², if a state is a square-root process. Below 1 it reaches zero. */
  feller: number | undefined;
  /** Whether the volatility has kinks in the spot. */
  kinked: boolean;
  /** Whether a step may jump where a comparison in it changes its answer. */
  branchesJump: boolean;
  /** Whether a coefficient tests the time, and so would take another branch on a moved step. */
  branchesOnTime: boolean;
  /** Whether a coefficient may be a root or a power, which is steep at zero and ends there. */
  powers: boolean;
  /** Whether the first step may have no noise, and so no density. */
  startsStill: boolean;
}

export const REGULAR: PathRegularity = {
  feller: undefined,
  kinked: false,
  branchesJump: true,
  branchesOnTime: false,
  powers: false,
  startsStill: false,
};

/** A Black-Scholes model that moves with another. Its closed forms serve as controls. */
export interface ModelProxy {
  model: MarketFields & { kind: 'black-scholes'; volatility: number };
  /** Exact for that model, and driven by the other's own factors. */
  process: Process;
}

/** Jumps that come at a constant rate, whatever the path does. */
export interface Arrivals {
  intensity: number;
  /** How many terms it takes to sum over those that come by a time. */
  outcomes(time: number): number;
  /** The same path, with its `jumpless` side. */
  apart(path: Path): Path;
}

export interface Process {
  scheme: Scheme;
  order: Order;
  /** Of the states, as users see them. */
  names: readonly string[];
  /** Where the job chose those: the names by index, such as `S[0]`, that scripts may use as well. */
  indexedNames?: readonly string[];
  /** How many of the first states are assets that a spread or a basket may combine. */
  assets: number;
  /** Whether the underlying is never negative. */
  positive: boolean;
  /** Whether the assets are prices in a market, which move in proportion to their size. */
  equity: boolean;
  /** The independent Brownian motions. */
  factors: number;
  /** The unit vector that combines the factors into the underlying's own Brownian motion. */
  loadings: readonly number[] | undefined;
  /** Whether `Path.steer` may be used. */
  conditional: boolean;
  /** Whether the underlying can jump at random times. */
  jumps: boolean;
  /** Of a process that does jump. */
  arrivals?: Arrivals;
  cashDividends: Market<Value>['cashDividends'];
  regularity: PathRegularity;
  warnings: readonly Warning[];
  /** What `multilevel` takes in place of a default scheme that is exact, and so has one level. */
  levelScheme?: Scheme;
  /** Whether the step size leaves no bias in a payoff that watches these. */
  isExact(watches: readonly Watch[]): boolean;
  /** The highest weak order that is believed, whatever the differences between grids suggest. */
  expectedOrder(watches: readonly Watch[]): number;
  /** The dates that the grid must hold. */
  dates(watches: readonly Watch[]): readonly number[];
  /** The default step. */
  longestStep(maturity: number, watches: readonly Watch[]): number;
  trace(times: readonly number[], noise: Noise): Path;
  parameters(): ModelParameters;
  /** Whether the underlying's second moment is infinite by then. */
  explodes(time: number): boolean;
  /** The mean of each asset at a time, if it is known for the process as simulated. */
  means?(time: number): readonly Value[];
  /** If the prices are exactly lognormal as simulated: each asset's unit vector of the factors. */
  lognormal?: readonly (readonly number[])[];
  /** Of an `equity` process. */
  forwardMoments?(): ForwardMoments;
  proxy?(maturity: number): ModelProxy;
  /** If the states, or the logs of the prices, step exactly as y' - m' = a (y - m) + B Z: the a. */
  gaussianDecay?(duration: number): number;
  /** For the error when a state turns NaN or infinite, if the model knows better than to blame all. */
  blame?(name: string): { field: string; problem: string; advice: string };
}
