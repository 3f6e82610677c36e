// Two ways to learn the decision on one date. Each takes two regressions: the first finds the boundary
// roughly, and a hedge. The second holds that hedge, so it has less noise, and sharpens the boundary.
import { remembered } from '../../base/remembered.js';
import {
  abs,
  add,
  less,
  max,
  multiply,
  select,
  square,
  subtract,
  weightedSum,
} from '../../program/arithmetic.js';
import { derivativeAlong } from '../../program/derivative.js';
import type { Node, Value } from '../../program/graph.js';
import {
  type Decision,
  type Fit,
  type Hedge,
  isCandidate,
  prefers,
  type Scale,
  type Snapshot,
} from './claim.js';
import { never } from './rule.js';

/** The constant first and the simplest next, so that a date with few paths can use the first few. */
type Basis = (snapshot: Snapshot, scales: readonly Scale[]) => Value[];

// The half-width of `bandedFit`'s band, in deviations of what waiting earns. With no band, two
// callable notes were up to 0.06% dearer. Half this width, or twice, moved them by about 0.01%.
const BAND = 0.25;

/** What waiting is worth beyond its proxy. */
function premium(coefficients: readonly number[], terms: readonly Value[]): Value {
  // The first term is the constant. The others go in one operation.
  const [constant = 0, ...slopes] = coefficients;
  return add(weightedSum(slopes, terms.slice(1)), constant);
}

function waitingValue(
  coefficients: readonly number[],
  terms: readonly Value[],
  { proxy }: Snapshot,
): Value {
  return add(proxy.value, premium(coefficients, terms));
}

function decisionBy(waiting: (snapshot: Snapshot) => Value): Decision {
  return (now) => multiply(isCandidate(now), prefers(now.side, now.paid, waiting(now)));
}

/**
 * For a holder's option, whose basis is a smooth function of the assets. The hedge is the slope of
 * the first fit, held against their `surprises`.
 *
 * What waiting gains over exercise is flat where exercise is best, and bends up at the boundary.
 * Polynomials round that bend off, and so exercise late. The second fit has terms that bend there.
 */
export function bentFit(basis: Basis, surprises: (from: Snapshot, to: Snapshot) => Value[]): Fit {
  return function* (regress, scales) {
    const { coefficients: first } = yield* regress({ terms: (now) => basis(now, scales) });
    const bent = (now: Snapshot): Value[] => {
      const terms = basis(now, scales);
      const hinge = max(subtract(waitingValue(first, terms, now), now.paid), 0);
      return [...terms, hinge, multiply(hinge, now.paid), square(hinge)];
    };
    const hedge: Hedge = (now, then) => {
      const moves = surprises(now, then);
      const along = derivativeAlong(now.state.slice(0, moves.length) as Node[], moves);
      return select(isCandidate(now), along(premium(first, basis(now, scales))), 0);
    };
    const { coefficients: second } = yield* regress({ terms: bent, hedge });
    if (second.length === 0) return { decision: never };
    return { decision: decisionBy((now) => waitingValue(second, bent(now), now)) };
  };
}

/**
 * For a script, whose variables may follow the assets in ways that no slope shows. The hedge is
 * the mix of `instruments` that the first fit finds best.
 *
 * Most of that fit is spent far from the boundary, on states where the decision is plain. The second
 * takes only the paths in a band around it, and decides for them.
 */
export function bandedFit(
  basis: Basis,
  instruments: (from: Snapshot, to: Snapshot, scales: readonly Scale[]) => Value[],
): Fit {
  return function* (regress, scales) {
    let size = 0;
    const { coefficients, deviation } = yield* regress({
      terms(now, then) {
        const terms = basis(now, scales);
        size = terms.length;
        return [...terms, ...instruments(now, then, scales)];
      },
    });
    if (coefficients.length === 0) return { decision: never };
    const [first, holdings] = [coefficients.slice(0, size), coefficients.slice(size)];
    const hedge: Hedge = (now, then) =>
      select(isCandidate(now), weightedSum(holdings, instruments(now, then, scales)), 0);
    const sketch = remembered((now: Snapshot) => {
      const [constant, ...others] = basis(now, scales);
      const rough = waitingValue(first, [constant, ...others], now);
      const near = less(abs(subtract(rough, now.paid)), BAND * deviation);
      return { rough, near, terms: [constant, rough, ...others] };
    }, new WeakMap());
    const { coefficients: second } = yield* regress({
      terms: (now) => sketch(now).terms,
      among: (now) => sketch(now).near,
      hedge,
    });
    const decision = decisionBy((now) => {
      const { rough, near, terms } = sketch(now);
      return second.length > 1 ? select(near, waitingValue(second, terms, now), rough) : rough;
    });
    return { decision, hedge };
  };
}
