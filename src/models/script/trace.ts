// Traces checked formulas into Values. Both sides of a branch are traced and each path selects its
// own, so a NaN on the other side does no harm. A NaN never decides anything: a comparison or a
// choice that rests on one is NaN, and an `if` that does is a fault of the path.
import { add, equal, select } from '../../program/arithmetic.js';
import { spend, type Value } from '../../program/graph.js';
import type { Guard } from './guard.js';
import { OPERATORS, type Operator } from './operators.js';
import type { Branch, Expression, Formula, Statement } from './tree.js';

/**
 * Is called in order with each value that a comparison or a branch tests, and returns the one to
 * use.
 */
export type Decide = (tested: Value) => Value;

/** What a formula runs in. */
export interface Setting {
  time: Value;
  guard: Guard;
  /** Whether a b + c may be rounded once. That is faster, but could tip a comparison. */
  fused: boolean;
  /** Changed in place. */
  variables: Value[];
  input(index: number): Value;
  decide?: Decide;
  /** The amount is 0 on the paths that do not get there. */
  pay?(amount: Value, place: string): void;
  /** The fault is NaN on the paths where an `if` has no answer, and 0 on the others. */
  undecided?(fault: Value, place: string): void;
}

function unlessNaN(tested: Value, result: Value, guard: Guard): Value {
  return guard.isFinite(tested) ? result : select(equal(tested, tested), result, Number.NaN);
}

function apply(operator: Operator, given: readonly Value[], { guard, decide }: Setting): Value {
  const { tests = 0 } = operator;
  const operands = decide ? given.map((value, i) => (i < tests ? decide(value) : value)) : given;
  let result = operator.apply(...operands);
  for (let i = 0; i < tests; i++) result = unlessNaN(operands[i], result, guard);
  if (operator.tame && operands.every((operand) => guard.isFinite(operand))) guard.trust(result);
  return result;
}

function evaluate(expression: Expression, setting: Setting): Value {
  switch (expression.kind) {
    case 'number':
      return expression.value;
    case 'time':
      return setting.time;
    case 'input':
      return setting.input(expression.index);
    case 'variable':
      return setting.variables[expression.slot];
    case 'apply': {
      const operands = expression.operands.map((operand) => evaluate(operand, setting));
      if (setting.fused && expression.operator === '+') return add(operands[0], operands[1]);
      return apply(OPERATORS[expression.operator], operands, setting);
    }
  }
}

function branch(statement: Branch, reached: Value, setting: Setting): void {
  const { guard, variables, decide } = setting;
  const tested = evaluate(statement.test, setting);
  const test = decide ? decide(tested) : tested;
  const fault = select(reached, unlessNaN(test, 0, guard), 0);
  if (fault !== 0) {
    guard.watch(fault);
    setting.undecided?.(fault, statement.place);
  }
  if (typeof test === 'number') {
    execute(test === 0 ? statement.otherwise : statement.taken, reached, setting);
    return;
  }

  const before = statement.assigned.map((slot) => variables[slot]);
  execute(statement.taken, select(reached, test, 0), setting);
  const taken = statement.assigned.map((slot) => variables[slot]);
  for (const [i, slot] of statement.assigned.entries()) variables[slot] = before[i];
  execute(statement.otherwise, select(test, 0, reached), setting);
  for (const [i, slot] of statement.assigned.entries()) {
    const finite = guard.isFinite(taken[i]) && guard.isFinite(variables[slot]);
    variables[slot] = select(test, taken[i], variables[slot]);
    if (finite) guard.trust(variables[slot]);
  }
}

/** `reached` is 0 on the paths that do not get to these statements. */
function execute(statements: readonly Statement[], reached: Value, setting: Setting): void {
  for (const statement of statements) {
    if (statement.kind === 'if') {
      branch(statement, reached, setting);
    } else if (statement.kind === 'pay') {
      setting.pay?.(select(reached, evaluate(statement.amount, setting), 0), statement.place);
    } else {
      setting.variables[statement.slot] = evaluate(statement.value, setting);
    }
  }
}

export function traceFormula(formula: Formula, setting: Setting): Value {
  // Arithmetic on plain numbers makes no node that would be counted, but takes as long to trace.
  spend(formula.size / 2);
  execute(formula.statements, 1, setting);
  return evaluate(formula.result, setting);
}
