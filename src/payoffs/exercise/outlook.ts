// What an equity model expects of its assets between two times. The forwards are exact. The
// variances need only be near, unless the model is `lognormal`.

import type { ValidModel } from '../../models/index.js';
import { type Curve, integrateVariance } from '../../models/market/curves.js';
import { type Market, marketOf } from '../../models/market/market.js';
import { profileAt } from '../../models/market/surface.js';
import { decayIntegral, squareRootMoments } from '../../models/schemes/square-root.js';
import { max, multiplyAdd } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';

/** A dividend this near a date of the grid, as a share of its time, is paid on that date. */
const ROUNDING = 1 + 1e-12;

export interface Asset {
  market: Market;
  /** A spot S at `from` has the forward `growth S - cash` at `to`, unless a dividend ruins it. */
  growth(from: number, to: number): number;
  cash(from: number, to: number): number;
  /** Of the log return, given the state at `from`. */
  variance(from: number, to: number, state: readonly Value[]): Value;
}

export interface Outlook {
  assets: readonly Asset[];
  correlation: readonly (readonly number[])[];
  /** Today's state. */
  start: readonly number[];
  /** Whether each asset follows Black and Scholes, but for its cash dividends. */
  lognormal: boolean;
  /** The mean of the variance after a time, where that is a state. */
  meanVariance?(variance: Value, time: number): Value;
}

type OneAsset = Extract<ValidModel, { spot: number }>;

function assetOf(market: Market, variance: Asset['variance']): Asset {
  const growth = (from: number, to: number): number =>
    Math.exp(market.carry(to) - market.carry(from));
  const cash = (from: number, to: number): number =>
    market.cashDividends
      .filter(({ time }) => time > from * ROUNDING && time <= to * ROUNDING)
      .reduce((total, { time, amount }) => total + amount * growth(time, to), 0);
  return { market, growth, cash, variance };
}

function knownVariance(volatility: Curve): Asset['variance'] {
  const total = integrateVariance(volatility, 'model.volatility').to;
  return (from, to) => Math.max(0, total(to) - total(from));
}

function diffusionVariance(model: OneAsset): Asset['variance'] {
  if ('volatility' in model) return knownVariance(model.volatility);
  if ('surface' in model) {
    const profile = profileAt(model.surface, model.spot);
    return knownVariance(profile.reduce((a, b) => a + b) / profile.length);
  }
  return (from, to, [, variance]) => {
    const memory = decayIntegral(model.kappa, to - from);
    return multiplyAdd(max(variance, 0), memory, model.theta * Math.max(0, to - from - memory));
  };
}

/** A model that is no price has none. */
export function outlookOf(model: ValidModel): Outlook | undefined {
  if (model.kind === 'multi-black-scholes') {
    const assets = model.assets.map((asset) =>
      assetOf(marketOf({ ...asset, rate: model.rate }), knownVariance(asset.volatility)),
    );
    const start = model.assets.map(({ spot }) => spot);
    return { assets, start, correlation: model.correlation, lognormal: true };
  }
  if (!('spot' in model)) return undefined;
  const diffusion = diffusionVariance(model);
  const jumps = 'jumps' in model ? model.jumps : { intensity: 0, mean: 0, volatility: 0 };
  const jumpRate = jumps.intensity * (jumps.mean ** 2 + jumps.volatility ** 2);
  const asset = assetOf(marketOf(model), (from, to, state) =>
    multiplyAdd(jumpRate, to - from, diffusion(from, to, state)),
  );
  const outlook = {
    assets: [asset],
    correlation: [[1]],
    lognormal: model.kind === 'black-scholes',
  };
  if (!('v0' in model)) return { ...outlook, start: [model.spot] };
  const meanVariance = (variance: Value, time: number): Value => {
    const [decay, inflow] = squareRootMoments(model, time);
    return multiplyAdd(variance, decay, inflow);
  };
  return { ...outlook, start: [model.spot, model.v0], meanVariance };
}

export function forwardOf(asset: Asset, spot: Value, from: number, to: number): Value {
  const cash = asset.cash(from, to);
  const forward = multiplyAdd(spot, asset.growth(from, to), -cash);
  return cash > 0 ? max(forward, 0) : forward;
}
