// The Greeks of any closed form, by differences over five points, which are of fourth order. A
// formula has no noise, so the steps can be small enough for that to leave some seven digits.

import { levelOf, read, withField } from '../models/fields.js';
import type { ValidModel } from '../models/index.js';
import type { Key } from '../models/parameters.js';
import type { Process } from '../models/process.js';
import type { Contract } from '../payoffs/contract.js';
import type { ValidPayoff } from '../payoffs/index.js';
import type { AnalyticGreeks } from './black-greeks.js';
import { formulaValue } from './closed-form.js';

/** As a share of the move that changes the price by about its own size. */
const STEP = 2e-3;

/** The weights are in twelfths. */
const CENTRAL = { at: [-2, -1, 0, 1, 2], first: [1, -8, 0, 8, -1], second: [-1, 16, -30, 16, -1] };
const ONE_SIDED = {
  at: [0, 1, 2, 3, 4],
  first: [-25, 48, -36, 16, -3],
  second: [35, -104, 114, -56, 11],
};
const STENCILS = [
  { ...CENTRAL, side: 1 },
  { ...ONE_SIDED, side: 1 },
  { ...ONE_SIDED, side: -1 },
];

/** The price after a move, or undefined for a move that crosses a kink or leaves the formula's range. */
type Moved = (offset: number) => number | undefined;

/** The first two derivatives at no move, where the price is `value`. */
function slopes(moved: Moved, value: number, scale: number): [number, number] {
  for (const { at, first, second, side } of STENCILS) {
    const step = side * STEP * scale;
    const changes = at.map((n) => (n === 0 ? 0 : (moved(n * step) ?? NaN) - value));
    if (changes.some(Number.isNaN)) continue;
    const weighed = (weights: number[]): number =>
      changes.reduce((sum, change, i) => sum + (weights[i] * change) / 12, 0);
    return [weighed(first) / step, weighed(second) / step ** 2];
  }
  return [NaN, NaN];
}

export interface Priced {
  model: ValidModel;
  payoff: ValidPayoff;
  process: Process;
  contract: Contract;
  value: number;
}

export function greeksByDifferences(priced: Priced): AnalyticGreeks {
  const { model, payoff, process, contract, value } = priced;
  const { starts, volatilities } = process.parameters();
  const [{ keys: noise, byRoot }] = volatilities;
  const withMoved = (keys: readonly Key[], change: (x: number) => number): number | undefined =>
    formulaValue(withField(model, keys, change), payoff);

  const { maturity } = payoff;
  const start = read(model, starts[0]) as number;
  const level = levelOf(read(model, noise)) ** (byRoot ? 0.5 : 1);
  const volatility = process.proxy?.(maturity).model.volatility ?? level;
  const deviation = volatility * Math.sqrt(maturity) || 0.01;
  const spread = process.equity ? start * Math.min(deviation, 1) : deviation;

  const { kink } = contract;
  const sideOf = (spot: number): number => (kink ? Math.sign(spot - kink.level) || kink.side : 0);
  const bySpot: Moved = (offset) =>
    sideOf(start + offset) === sideOf(start) ? withMoved(starts[0], (x) => x + offset) : undefined;

  // Lowering a curve of volatilities can make its total variance fall.
  const lowest = typeof read(model, noise) === 'number' ? -level : 0;
  const byVolatility: Moved = (offset) =>
    offset < lowest
      ? undefined
      : withMoved(noise, (x) => (byRoot ? (level + offset) ** 2 : x + offset));

  // A curve has a kink at each knot, where theta is that of a shorter maturity.
  const curved = process.dates(['extreme']).length > 0 && maturity > 0;
  const byMaturity: Moved = (offset) => {
    if (curved ? offset > 0 : maturity + offset < 0) return undefined;
    const terms = maturity > 0 ? contract.stretched(1 + offset / maturity) : {};
    const paidAt =
      maturity > 0 ? payoff.paidAt && payoff.paidAt * (1 + offset / maturity) : payoff.paidAt;
    return formulaValue(model, { ...payoff, ...terms, maturity: maturity + offset, paidAt });
  };

  const [delta, gamma] = slopes(bySpot, value, spread);
  const byRate: Moved = (offset) => withMoved(['rate'], (x) => x + offset);
  return {
    value,
    delta,
    gamma,
    vega: slopes(byVolatility, value, volatility || 0.1)[0],
    rho: slopes(byRate, value, Math.min(deviation, 1) / Math.max(maturity, deviation))[0],
    theta: -slopes(byMaturity, value, (maturity || 1e-3) / (curved ? 100 : 1))[0],
  };
}
