// The models of one kind that a fit may choose from. This is all that the optimiser knows of a kind.
// Its unknowns are scaled so that a change of 1 in any of them is a large one.
import { impliedDeviation, timeValueSlope } from '../../formulas/black-inverse.js';
import type { Key } from '../../models/parameters.js';
import type { Target } from './slices.js';

export interface Unknown {
  /** The field that it sets, within the model. */
  name: string;
  lower: number;
  upper: number;
}

export interface Smiles {
  /** The model's implied volatility for each target. */
  fitted: Float64Array;
  /** For each unknown, the slopes of those. */
  slopes(): Float64Array[];
}

/** A sum of multiples of a few unknowns. */
export interface Combination {
  unknowns: readonly number[];
  factors: readonly number[];
}

/** How one number of the fitted model moves with the unknowns. */
export interface Dependence extends Combination {
  keys: readonly Key[];
}

export interface Family {
  unknowns: readonly Unknown[];
  /** Where searches begin. More than one, if there may be several minima. */
  starts: readonly Float64Array[];
  smiles(point: Float64Array): Smiles;
  /** The model's fields besides its market, both held and fitted. */
  fields(point: Float64Array): object;
  dependences(point: Float64Array): Dependence[];
  /**
   * Smooths a family that is flexible enough to follow any quotes. The squares of these
   * combinations are added to the cost, and a miss that is far beyond `outlying` times the expected
   * one counts only by its size.
   */
  restraint?: { roughness: readonly Combination[]; outlying: number };
  /** The times that a simulation's last steps need, up to a maturity, to tell one quote from the next. */
  resolvingTimes?(maturity: number): number[];
  /** How many different maturities and strikes it takes to tell the unknowns apart. */
  needs: { maturities: number; strikes: number };
}

/** A target's implied volatility at a time value, and its slope by that. See formulas/black-inverse.ts. */
export function impliedAt(
  { level, maturity, volatility }: Target,
  value: number,
): [number, number] {
  const [distance, root] = [Math.abs(level), Math.sqrt(maturity)];
  const bounded = Math.min(Math.max(value, 1e-300), 1 - 1e-12);
  const deviation = impliedDeviation(distance, bounded, volatility * root);
  return [
    deviation / root,
    bounded === value ? 1 / (root * timeValueSlope(distance, deviation)) : 0,
  ];
}
