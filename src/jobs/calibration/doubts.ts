// The ways in which a fit can end and still be a bad model. Each gives a `fit` warning.
import type { Warning } from '../../base/errors.js';
import type { Problem, Trial } from './cost.js';
import { cholesky, solve, weightedProducts } from './normal-equations.js';
import type { Optimum } from './optimise.js';
import type { Target } from './slices.js';

interface Setting {
  /** Where the model stands in the job. */
  field: string;
  /** The fields that were given, besides the market's. */
  held: readonly string[];
  /** The miss of the same fit with none of those. */
  missIfFree(): number;
}

/** A miss of this share of the quotes' own volatility is a poor fit. Heston's on the DAX is 4%. */
const POOR = 0.1;
/**
 * Held fields are blamed for a miss of over a quarter of a point that is three times what it would
 * be without them.
 */
const NOTICEABLE = 0.0025;
const BLAMED = 3;
/** An unknown is not determined if a large change in it moves the quotes by less than this. */
const IMPERCEPTIBLE = 1e-5;

function rootMeanSquare(
  targets: readonly Target[],
  measure: (target: Target, i: number) => number,
): number {
  const total = targets.reduce((sum, { weight }) => sum + weight, 0);
  return Math.sqrt(
    targets.reduce((sum, target, i) => sum + target.weight * measure(target, i) ** 2, 0) / total,
  );
}

/** In implied volatility, with the quotes weighed as the fit weighs them. */
export function missOf(targets: readonly Target[], { smiles }: Trial): number {
  return rootMeanSquare(targets, ({ volatility }, i) => smiles.fitted[i] - volatility);
}

/** For each unknown, whether the others can make up for any change in it. */
function undetermined({ targets }: Problem, optimum: Optimum, frozen: boolean[]): boolean[] {
  const total = targets.reduce((sum, { weight }) => sum + weight, 0);
  const weights = Float64Array.from(targets, ({ weight }) => weight / total);
  const products = weightedProducts(optimum.smiles.slopes(), weights);
  const factor = cholesky(products, IMPERCEPTIBLE ** 2 / 100, frozen);
  return frozen.map((_, i) => {
    const unit = optimum.point.map((_, j) => Number(i === j));
    return !factor || solve(factor, unit)[i] > IMPERCEPTIBLE ** -2;
  });
}

export function onBounds({ family }: Problem, { point }: Trial): boolean[] {
  return family.unknowns.map(({ lower, upper }, i) => point[i] <= lower || point[i] >= upper);
}

export function doubtsOf(problem: Problem, optimum: Optimum, setting: Setting): Warning[] {
  const { family, targets } = problem;
  const { field, held, missIfFree } = setting;
  const listed = (names: readonly string[]): string =>
    [...new Set(names)].map((name) => `${field}.${name}`).join(', ');
  const named = (chosen: readonly boolean[]): string =>
    listed(family.unknowns.filter((_, i) => chosen[i]).map(({ name }) => name));
  const points = (miss: number): string => `${(100 * miss).toPrecision(2)} volatility points`;
  const messages: string[] = [];

  if (!optimum.converged) messages.push('The fit was still improving when it stopped.');
  const bounded = onBounds(problem, optimum);
  if (bounded.includes(true))
    messages.push(
      `The fit ended on a bound of ${named(bounded)}: the quotes ask for more than the model has.`,
    );

  const weighty = targets.filter(({ weight }) => weight > 0);
  const [maturities, strikes] = (['maturity', 'strike'] as const).map(
    (key) => new Set(weighty.map((target) => target[key])).size,
  );
  const loose = family.restraint ? '' : named(undetermined(problem, optimum, bounded));
  if (maturities < family.needs.maturities) {
    messages.push(
      'One maturity cannot show how the variance reverts. Add maturities, or give kappa and theta.',
    );
  } else if (strikes < family.needs.strikes) {
    messages.push(
      'So few strikes cannot show the shape of the smile. Add strikes, or give more fields.',
    );
  } else if (loose) {
    messages.push(
      `The quotes do not determine ${loose}. Add strikes and maturities, or give some of those.`,
    );
  }

  const miss = missOf(targets, optimum);
  const free = held.length > 0 && miss > NOTICEABLE ? missIfFree() : Infinity;
  if (miss > BLAMED * free) {
    const otherwise = `and by ${points(free)} if nothing is held`;
    messages.push(
      `With ${listed(held)} held, the model misses the quotes by ${points(miss)}, ${otherwise}.`,
    );
  } else if (miss > POOR * rootMeanSquare(targets, ({ volatility }) => volatility)) {
    messages.push(
      `The model misses the quotes by ${points(miss)}. Check its held fields, or try a richer kind.`,
    );
  }
  return messages.map((message) => ({ code: 'fit', message }));
}
