// The softened form of a choice: the mean of its sides, as if each softened flag were a coin that
// comes up 1 with that chance. A flag must then count once however often it is read. So a compound
// condition is taken apart, and each side is worked out given the flags that lead to it (Shannon's
// expansion). Else `if (alive && c) alive = 0` would square `alive`, an error of first order.

import { abs, min, multiplyAdd, select, subtract } from './arithmetic.js';
import type { Node, Value } from './graph.js';
import { ON_NUMBERS } from './lanewise.js';

/** A limit on the flags that one choice is expanded by, since each may double its work. */
const MOST_FLAGS = 5;

/** What is known of the graph that is being softened. */
export interface Softening {
  copyOf(value: Value): Value;
  /** Whether it is softened as a whole, and must not be taken apart. */
  isSealed(node: Node): boolean;
  isSoft(value: Value): boolean;
  /** Whether it is 0 or 1 before softening. */
  isFlag(value: Value): boolean;
}

/** Whether each condition holds, by its position. */
type Given = ReadonlyMap<number, boolean>;
type Side = (given: Given) => Value;

/** `choice` is a `select` whose condition is a softened whole number. */
export function blend(choice: Node, { copyOf, isSealed, isSoft, isFlag }: Softening): Value {
  // What an earlier step decided counts as one flag, or the expansion would reach back to today.
  const isOpen = (node: Node, given: Given): boolean =>
    node.step === choice.step && isSoft(node) && !isSealed(node) && given.size < MOST_FLAGS;

  const choose = (condition: Value, taken: Side, otherwise: Side, given: Given): Value => {
    if (typeof condition === 'number') return (condition === 0 ? otherwise : taken)(given);
    const known = given.get(condition.position);
    if (known !== undefined) return (known ? taken : otherwise)(given);
    const { operation, inputs } = condition;
    const by =
      (inner: Value): Side =>
      (more) =>
        choose(inner, taken, otherwise, more);
    if (operation === 'select' && isOpen(condition, given))
      return choose(inputs[0], by(inputs[1]), by(inputs[2]), given);
    const flag = inputs.find((input) => typeof input !== 'number' && isFlag(input));
    if (flag && inputs.length === 2 && inputs.some((input) => typeof input === 'number')) {
      // Such as `!alive` or `alive == 1`.
      const at = (value: number): Side => {
        const [a, b] = inputs.map((input) => (input === flag ? value : (input as number)));
        return by(ON_NUMBERS[operation]?.(a, b, 0) ?? 0);
      };
      return choose(flag, at(1), at(0), given);
    }
    const [a, b] = [true, false].map((holds) =>
      (holds ? taken : otherwise)(new Map(given).set(condition.position, holds)),
    );
    if (a === b || !isSoft(condition)) return select(condition, a, b);
    const chance = isFlag(condition) ? copyOf(condition) : min(abs(copyOf(condition)), 1);
    return multiplyAdd(chance, subtract(a, b), b);
  };

  const sideOf =
    (value: Value): Side =>
    (given) => {
      if (typeof value === 'number') return value;
      const known = given.get(value.position);
      if (known === false || (known && isFlag(value))) return Number(known);
      if (value.operation !== 'select' || !isOpen(value, given)) return copyOf(value);
      return expanded(value, given);
    };

  const expanded = ({ inputs: [condition, a, b] }: Node, given: Given): Value =>
    choose(condition, sideOf(a), sideOf(b), given);
  return expanded(choice, new Map());
}
