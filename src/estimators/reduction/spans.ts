// Values that are one number while a normal z lies between two edges, and another while it does not.
// A comparison of a price is one, and so is a flag that any of a thousand comparisons may set.
import { max, min, select } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';

/** The edges do not depend on z. One of them may be missing. */
export interface Span {
  low: Value | undefined;
  high: Value | undefined;
  inside: number;
  outside: number;
}

export type Stepped = Span | number;

/** `apply` of the operands, if that is such a value again. */
export function combined(
  apply: (a: number, b: number, c: number) => number,
  operands: readonly Stepped[],
): Stepped | undefined {
  const edges: Value[] = [];
  const bitOf = (edge: Value | undefined): number => {
    if (edge === undefined) return 0;
    if (!edges.includes(edge)) edges.push(edge);
    return 1 << edges.indexOf(edge);
  };
  // A corner says, with a bit for each edge, which of them z lies above.
  const [a, b = a, c = a] = operands.map((operand): ((corner: number) => number) => {
    if (typeof operand === 'number') return () => operand;
    const [low, high] = [bitOf(operand.low), bitOf(operand.high)];
    return (corner) =>
      (corner & low) === low && !(corner & high) ? operand.inside : operand.outside;
  });
  const corners = 1 << edges.length;
  const results: number[] = [];
  for (let corner = 0; corner < corners; corner++)
    results.push(apply(a(corner), b(corner), c(corner)));
  const values = [...new Set(results)];
  if (values.length !== 2) return values.length === 1 ? values[0] : undefined;

  for (const [i, inside] of values.entries()) {
    let [above, below, count] = [corners - 1, corners - 1, 0];
    for (let corner = 0; corner < corners; corner++) {
      if (results[corner] !== inside) continue;
      above &= corner;
      below &= ~corner;
      count++;
    }
    const lows = edges.filter((_, bit) => above & (1 << bit));
    const highs = edges.filter((_, bit) => below & (1 << bit));
    // Those edges alone must decide it.
    if (count !== corners >> (lows.length + highs.length)) continue;
    return {
      low: lows.length > 0 ? lows.reduce((x, y) => max(x, y)) : undefined,
      high: highs.length > 0 ? highs.reduce((x, y) => min(x, y)) : undefined,
      inside,
      outside: values[1 - i],
    };
  }
  return undefined;
}

/** `isBelow` says whether z is below an edge. */
export function spanAt(
  { low, high, inside, outside }: Span,
  isBelow: (edge: Value) => Value,
): Value {
  const under = high === undefined ? 1 : isBelow(high);
  const within = low === undefined ? under : select(isBelow(low), 0, under);
  return inside === 1 && outside === 0 ? within : select(within, inside, outside);
}
