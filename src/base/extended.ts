/**
 * `{ ...base, ...more }`. Node 20 takes 2 µs for each new key after a spread that opens a literal,
 * which over a small job adds up to more than the simulation. A plain key in front cures it too.
 */
export function extended<Base extends object, More extends object>(
  base: Base,
  more: More,
): Base & More {
  return Object.assign({}, base, more);
}
