/**
 * `{ ...base, ...more }`. Node 20 takes some microseconds for each key that follows a spread and is
 * new to it, which over a small job adds up to more than the simulation.
 */
export function extended<Base extends object, More extends object>(
  base: Base,
  more: More,
): Base & More {
  return Object.assign({}, base, more);
}
