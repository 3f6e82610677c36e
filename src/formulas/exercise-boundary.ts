// The spot B(τ) below which an American put of strike 1 is exercised, with τ left to maturity.
// There the put is worth its payoff, which gives B(τ) = N / D, with d± as in Black's formula:
//   N = exp(-rτ) Φ(d₋(τ, B(τ))) + r ∫ exp(-rt) Φ(d₋(t, B(τ) / B(τ - t))) dt,   over t in (0, τ),
// and D the same with q and d₊. That is iterated at Chebyshev nodes in √τ, between which
// log²(B / B(0)) is nearly a polynomial. The convergence is spectral.
// Source: Andersen, Lake and Offengenden, "High-performance American option pricing" (2016), system B.

import { fixedPoint } from '../base/math/fixed-point.js';
import { remembered } from '../base/remembered.js';
import type { FlatMarket } from './flat-market.js';
import { gaussLegendre } from './quadrature.js';
import { quickNormalCdf } from './quick-normal.js';

type Rates = Omit<FlatMarket, 'spot'>;

/** With these, 600 random options of up to 27 years and 200% were all within 1e-6 of the strike. */
const NODES = 12;
const POINTS = 16;
const SETTLED = 1e-6;
const MAX_ROUNDS = 100;
/** After this many of its time constants the boundary is the perpetual put's, to seven digits. */
const TIME_CONSTANTS = 14;

/** √(τ / horizon) at each node. The first is maturity itself, where the boundary is known. */
const ROOTS = Array.from(
  { length: NODES + 1 },
  (_, i) => Math.sin((Math.PI * i) / (2 * NODES)) ** 2,
);
const BARYCENTRIC = ROOTS.map((_, i) => (i % 2 ? -1 : 1) * (i === 0 || i === NODES ? 0.5 : 1));

/** The weights of the nodes in the polynomial through them, at a root. */
function weightsAt(root: number, into = new Float64Array(NODES + 1)): Float64Array {
  let total = 0;
  for (let i = 0; i <= NODES; i++) {
    into[i] = BARYCENTRIC[i] / (root - ROOTS[i] || 1e-100);
    total += into[i];
  }
  for (let i = 0, scale = 1 / total; i <= NODES; i++) into[i] *= scale;
  return into;
}

/** How far below its start the logarithm of the boundary lies, from its squares at the nodes. */
function depthAt(squares: Float64Array, weights: Float64Array): number {
  let sum = 0;
  for (let i = 1; i <= NODES; i++) sum += weights[i] * squares[i];
  return Math.sqrt(Math.max(sum, 0));
}

/** The points of a node's integrals, as shares of its τ. t = τ sin²φ smooths both of their ends. */
const pointsOf = remembered((node: number) => {
  const { points, weights } = gaussLegendre(POINTS);
  return points.map((point, j) => {
    const [sin, cos] = [Math.sin((Math.PI / 2) * point), Math.cos((Math.PI / 2) * point)];
    const duration = Math.PI * weights[j] * sin * cos;
    return { elapsed: sin * sin, duration, earlier: weightsAt(ROOTS[node] * cos) };
  });
});

/** One term of N and of D: what multiplies Φ(d₋) and Φ(d₊), and what those d are made of. */
interface Term {
  cash: number;
  asset: number;
  drift: number;
  deviation: number;
}

/** The term at maturity, then those of the integrals. No round changes them. */
function termsAt({ rate, dividend, volatility }: Rates, node: number, horizon: number): Term[] {
  const left = horizon * ROOTS[node] ** 2;
  const term = (time: number, byRate: number, byDividend: number): Term => ({
    cash: byRate * Math.exp(-rate * time),
    asset: byDividend && byDividend * Math.exp(-dividend * time),
    drift: (rate - dividend - (volatility * volatility) / 2) * time,
    deviation: volatility * Math.sqrt(time),
  });
  const terms = [term(left, 1, 1)];
  for (const { elapsed, duration } of pointsOf(node))
    terms.push(term(left * elapsed, rate * left * duration, dividend * left * duration));
  return terms;
}

/** log(N / D) at a node, for a boundary that starts from exp(`start`). */
function logRatio(
  terms: readonly Term[],
  node: number,
  squares: Float64Array,
  start: number,
): number {
  const points = pointsOf(node);
  const depth = Math.sqrt(squares[node]);
  let cash = 0;
  let asset = 0;
  for (let j = 0; j < terms.length; j++) {
    const term = terms[j];
    const then = j === 0 ? start : depthAt(squares, points[j - 1].earlier);
    const distance = (then - depth + term.drift) / term.deviation;
    cash += term.cash * quickNormalCdf(distance);
    if (term.asset !== 0) asset += term.asset * quickNormalCdf(distance + term.deviation);
  }
  return Math.log(cash / asset);
}

/** log B(τ), for τ up to `maturity`. The rate must be above zero, or zero and above the yield. */
export function putBoundary(rates: Rates, maturity: number): (left: number) => number {
  const { rate, dividend, volatility } = rates;
  const start = dividend > rate ? Math.log(rate / dividend) : 0;
  const drift = rate - dividend - volatility ** 2 / 2;
  const settling = rate + drift ** 2 / (2 * volatility ** 2);
  const horizon = Math.min(maturity, TIME_CONSTANTS / settling);

  // The first guess falls like a deviation or two, until it nears the perpetual put's boundary.
  const power = (drift + volatility * Math.sqrt(2 * settling)) / volatility ** 2;
  const deepest = Math.max(start + Math.log1p(1 / Math.max(power, 0)), 0);
  const guess = ROOTS.map((root) => {
    const spread = (dividend > rate ? 0.7 : 2) * volatility * Math.sqrt(horizon) * root;
    return root === 0 ? 0 : 1 / (1 / spread + 1 / deepest);
  });

  const terms = ROOTS.map((_, node) => (node === 0 ? [] : termsAt(rates, node, horizon)));
  const squares = new Float64Array(NODES + 1);
  const sweep = (depths: readonly number[]): number[] => {
    for (let node = 1; node <= NODES; node++) squares[node] = depths[node] * depths[node];
    const swept = [0];
    for (let node = 1; node <= NODES; node++) {
      const depth = start - logRatio(terms[node], node, squares, start);
      swept.push(Number.isFinite(depth) ? Math.max(depth, 0) : depths[node]);
      squares[node] = swept[node] * swept[node];
    }
    return swept;
  };
  fixedPoint(sweep, guess, SETTLED, MAX_ROUNDS);
  const weights = new Float64Array(NODES + 1);
  return (left) => {
    if (left > horizon && deepest < Infinity) return start - deepest;
    return start - depthAt(squares, weightsAt(Math.sqrt(Math.min(left / horizon, 1)), weights));
  };
}
