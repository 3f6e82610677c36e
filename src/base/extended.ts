/**
 * The same as `{ ...base, ...more }`, but quicker. When a literal opens with a spread, Node 20
 * takes 2 µs for each new key after it, which in a small job adds up to more than the simulation.
 * Putting a plain key before the spread avoids that too.
 */
export function extended<Base extends object, More extends object>(
  base: Base,
  more: More,
): Base & More {
  return Object.assign({}, base, more);
}
