// A payoff can jump with no comparison in it, as abs(x) / x does. That takes a kink and a divisor that
// can pass through zero, however far apart the two are written.
import { isConstant, type Node, present, type Value } from './graph.js';

const KINKS = new Set<Node['operation']>(['abs', 'min', 'max', 'sqrt']);
const KEEPS_SIGN = new Set<Node['operation']>([
  'copy',
  'add',
  'multiply',
  'multiplyAdd',
  'divide',
  'min',
  'sqrt',
]);
const [POSITIVE, KINKED, POLED] = [1, 2, 4];

/** For the result of `distinctNodes`. Kinks and divisors count from the node at `first` on. */
export function hidesJump(
  nodes: readonly Node[],
  first: number,
  isActive: (value: Value) => boolean,
): boolean {
  const traits = new Uint8Array(nodes.length);
  const traitsOf = (x: Value): number => (typeof x === 'number' ? 0 : traits[x.position]);
  const isPositive = (x: Value): boolean =>
    isConstant(x) ? present(x) > 0 : (traitsOf(x) & POSITIVE) > 0;
  return nodes.some((node) => {
    const { operation, inputs, position } = node;
    if (isConstant(node)) return false;
    let found = inputs.reduce<number>((all, x) => all | (traitsOf(x) & ~POSITIVE), 0);
    if (operation === 'exp' || (operation === 'max' && inputs.some(isPositive))) found |= POSITIVE;
    if (KEEPS_SIGN.has(operation) && inputs.every(isPositive)) found |= POSITIVE;
    if (operation === 'select' && inputs.slice(1).every(isPositive)) found |= POSITIVE;
    if (position >= first && isActive(node)) {
      if (KINKS.has(operation)) found |= KINKED;
      const divisor = operation === 'divide' ? inputs[1] : 1;
      if (!isConstant(divisor) && isActive(divisor) && !isPositive(divisor)) found |= POLED;
    }
    traits[position] = found;
    return (found & (KINKED | POLED)) === (KINKED | POLED);
  });
}
