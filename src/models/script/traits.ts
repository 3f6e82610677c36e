// What can be told of formulas without running them. Each value stands for the set of things that
// it may be, and the sets grow until they settle (abstract interpretation). The answers err on the
// safe side: `S > K ? S - K : 0` is taken both to jump and to have either sign.

import { present } from '../../program/graph.js';
import { OPERATORS, type Operator, type OperatorName } from './operators.js';
import type { Expression, Formula, Statement } from './tree.js';

const POSITIVE = 1;
const NEGATIVE = 2;
const EITHER = POSITIVE | NEGATIVE;
/** It differs from path to path. */
const RANDOM = 4;
/** It moves a little when `t` does. */
const TIMED = 8;
/** It moves a little when the path does, so that no one value has a probability of its own. */
const DIFFUSE = 16;
const VARYING = RANDOM | TIMED | DIFFUSE;
/** It holds a kink at some value's zero, as abs(x) does, or a division by such a value. */
const FOLDED = 32;
const POLE = 64;
/** Together they can make a jump with no comparison, as in abs(x) / x. */
const QUOTIENT = FOLDED | POLE;
const FOLDING: readonly OperatorName[] = ['abs', 'max', 'min', 'sqrt', 'pow'];
// A limit on the work. Sets that have not settled by then get the safe answer to every question.
const MAX_PASSES = 16;

export interface Traits {
  /** Whether anything is decided by a value that differs from path to path. */
  discontinuous: boolean;
  /** `tested` if anything is decided by times alone, as in `t >= 3` or `t - lastHit >= 1`. */
  time: 'unread' | 'read' | 'tested';
  /** Whether payments may be of both signs. */
  signed: boolean;
  /** Whether a formula's result differs from path to path. */
  random: boolean;
}

function signOf(value: number): number {
  return (value > 0 ? POSITIVE : 0) | (value < 0 ? NEGATIVE : 0);
}

function flipped(signs: number): number {
  return (signs & POSITIVE ? NEGATIVE : 0) | (signs & NEGATIVE ? POSITIVE : 0);
}

function union(sets: readonly number[]): number {
  return sets.reduce((all, set) => all | set, 0);
}

function signsOf(operator: OperatorName, operands: readonly number[]): number {
  const [a, b] = operands;
  const shared = operands.reduce((all, set) => all & set);
  switch (operator) {
    case '+':
    case '&&':
    case '||':
    case 'tanh':
      return union(operands);
    case '-':
      return a | flipped(b);
    case 'negate':
      return flipped(a);
    case '*':
    case '/':
      return (a & POSITIVE ? b : 0) | (a & NEGATIVE ? flipped(b) : 0);
    case '?:':
      return union(operands.slice(1));
    case 'max':
      return (union(operands) & POSITIVE) | (shared & NEGATIVE);
    case 'min':
      return (union(operands) & NEGATIVE) | (shared & POSITIVE);
    case 'pow':
      return POSITIVE | a;
    case 'log':
    case 'sin':
    case 'cos':
      return EITHER;
    default:
      return POSITIVE;
  }
}

function singularitiesOf(operator: OperatorName, operands: readonly number[]): number {
  const crossesZero = (set: number): boolean =>
    (set & DIFFUSE) !== 0 && ((set & EITHER) === EITHER || (set & FOLDED) !== 0);
  const [a, b] = operands;
  const folds = FOLDING.includes(operator) && operands.some(crossesZero);
  const divides =
    operator === '/' ? crossesZero(b) : operator === 'pow' && b & NEGATIVE && crossesZero(a);
  return (folds ? FOLDED : 0) | (divides ? POLE : 0);
}

/** `state` is the script's at the start, and the model's first `prices` states are never negative. */
export function traitsOf(
  formulas: readonly Formula[],
  state: readonly number[] = [],
  prices = 0,
): Traits {
  let variables = state.map(signOf);
  let [paid, results] = [0, 0];
  let time: Traits['time'] = 'unread';
  /** What the decisions of this pass vary with. */
  const decisions = new Set<number>();

  const setOf = (expression: Expression): number => {
    if (expression.kind === 'number') return signOf(present(expression.value));
    if (expression.kind === 'time') {
      time = 'read';
      return POSITIVE | TIMED;
    }
    if (expression.kind === 'variable') return variables[expression.slot];
    if (expression.kind === 'input')
      return RANDOM | DIFFUSE | (expression.index < prices ? POSITIVE : EITHER);
    const operands = expression.operands.map(setOf);
    const { tests = 0 }: Operator = OPERATORS[expression.operator];
    const tested = union(operands.slice(0, tests));
    decisions.add(tested & VARYING);
    // `a || b` may be `a` itself, and `a && b` only where that is 0.
    const passed = union(expression.operator === '||' ? operands : operands.slice(tests));
    const singular = (passed & QUOTIENT) | singularitiesOf(expression.operator, operands);
    if (singular === QUOTIENT) decisions.add(RANDOM);
    const signs = signsOf(expression.operator, operands);
    return (tested & RANDOM) | (passed & VARYING) | singular | signs;
  };

  const visit = (statement: Statement): void => {
    if (statement.kind === 'pay') paid |= setOf(statement.amount);
    if (statement.kind === 'assign') variables[statement.slot] |= setOf(statement.value);
    if (statement.kind !== 'if') return;
    const test = setOf(statement.test);
    decisions.add(test & VARYING);
    statement.taken.forEach(visit);
    statement.otherwise.forEach(visit);
    for (const slot of statement.assigned) variables[slot] |= test & RANDOM;
  };

  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const before = [...variables];
    decisions.clear();
    for (const { statements, result } of formulas) {
      statements.forEach(visit);
      results |= setOf(result);
      variables = variables.slice(0, state.length);
    }
    if (variables.some((set, slot) => set !== before[slot])) continue;
    return {
      discontinuous: [...decisions].some((set) => set & RANDOM),
      time: [...decisions].some((set) => (set & (TIMED | DIFFUSE)) === TIMED) ? 'tested' : time,
      signed: (paid & EITHER) === EITHER,
      random: (results & RANDOM) !== 0,
    };
  }
  return { discontinuous: true, time: 'tested', signed: true, random: true };
}
