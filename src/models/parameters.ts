// What a model says of its numbers, so that a Greek can be taken by any of them.

/** One step of the way to a field: `model.assets[0].spot` is assets, 0, spot. */
export type Key = string | number;

export interface Sizes {
  /** The absolute value of the field. */
  size: number;
  /** To the maturity. */
  years: number;
  /** Where the first state starts, and how widely it has spread by the maturity. */
  start: number;
  spread: number;
}

/**
 * A move of a field that changes a price by about its own size. Bumps are a small share of it. The
 * scale of a `start` or a `date` depends on the payoff, and is worked out from that.
 */
export type Scale = ((sizes: Sizes) => number) | 'start' | 'date';

type ScaleTree = Scale | { readonly [field: string]: ScaleTree };

/**
 * A scale for every field of a model. The entries of a list share theirs, unless it is keyed by
 * index.
 */
export type Scales<Model> = Record<Exclude<keyof Model, 'kind'>, ScaleTree>;

export interface ModelParameters {
  /** Where each asset, or each state of an sde, starts. Delta and gamma are by these. */
  starts: readonly (readonly Key[])[];
  /** What vega is by. If that is a variance, it is by its root. */
  volatilities: readonly { keys: readonly Key[]; byRoot?: boolean }[];
  /** The assets' own rates in the paying currency, which rho moves along with `rate`. */
  rates?: readonly (readonly Key[])[];
  /** Whether `delta` stands for `delta[0]`, `delta[1]` and so on. */
  perAsset: boolean;
  scales: ScaleTree;
  /** The fields that, at zero, let the model take fewer steps or dates than just above it. */
  simplifying: readonly string[];
  /** The field that sets the size of the noise, which is what strains a scheme. */
  noise?: string;
  /** A field whose present value is traced by another scheme than any value near it. */
  isolated?: string;
}

export function curve(values: Scale): ScaleTree {
  return { times: 'date', values };
}

/** Half of the field, which a bump then cannot take below zero. */
export const halfOfIt: Scale = ({ size }) => size / 2 || 0.1;
/** For a field that may be an exponent, or is near others of its kind. */
export const quarterOfIt: Scale = ({ size }) => size / 4 || 0.1;
export const correlationScale: Scale = () => 0.5;
export const reversionScale: Scale = ({ size, years }) => Math.max(size, Math.min(1, 1 / years));
export const driftScale: Scale = ({ spread, years }) => spread / years;
/** Of a rate that only discounts. */
export const discountScale = curve(({ years }) => 1 / years);

const carryScale = curve(({ spread, start, years }) => spread / start / years);

export const marketScales = {
  spot: 'start',
  rate: carryScale,
  dividend: carryScale,
  cashDividends: { time: 'date', amount: ({ spread }) => spread },
} satisfies ScaleTree;

/** Of a model with one asset, or one state. */
export function singleState<Model>(
  start: keyof Model & string,
  volatility: keyof Model & string,
  scales: Scales<Model>,
  simplifying: readonly string[],
): ModelParameters {
  const volatilities = [{ keys: [volatility] }];
  return {
    starts: [[start]],
    volatilities,
    perAsset: false,
    scales,
    simplifying,
    noise: volatility,
  };
}

export function scaleAt(tree: ScaleTree, [key, ...rest]: readonly Key[]): Scale {
  if (typeof tree !== 'object') return tree;
  // A whole curve or surface moves by its levels.
  if (key === undefined) return (tree.values ?? tree.volatilities) as Scale;
  return scaleAt(typeof key === 'number' ? (tree[key] ?? tree) : tree[key], rest);
}
