// The level against which a script measures each asset. A seasoned note's worst performer is the worst
// against its own first fixings, which today's spots do not tell. They are read off the script's graph:
// where it takes the least or the greatest of multiples of the assets, the factors are the levels.
import type { Path } from '../../models/paths/path.js';
import type { Value } from '../../program/graph.js';
import { walk } from '../../program/walk.js';

/** An asset over a level, perhaps plus a constant. */
interface Ratio {
  asset: number;
  level: number;
}

function ratioOf(value: Value, spots: ReadonlyMap<Value, number>): Ratio | undefined {
  const asset = spots.get(value);
  if (asset !== undefined) return { asset, level: 1 };
  if (typeof value === 'number') return undefined;
  const { operation, inputs } = value;
  const [a, b] =
    operation === 'multiply' && typeof inputs[0] === 'number' ? inputs.toReversed() : inputs;
  if (typeof b !== 'number') return undefined;
  const factors: Partial<Record<string, number>> = {
    multiply: 1 / b,
    divide: b,
    add: 1,
    subtract: 1,
  };
  const factor = factors[operation] ?? 0;
  const inner = factor > 0 && ratioOf(a, spots);
  return inner ? { ...inner, level: inner.level * factor } : undefined;
}

/** `results` are what the script makes of the path. Where it shows no levels, they are today's `spots`. */
export function referencesOf(
  path: Path,
  results: readonly Value[],
  spots: readonly number[],
): readonly number[] {
  if (spots.length < 2) return spots;
  const assets = new Map<Value, number>();
  for (let index = 1; index < path.times.length; index++) {
    for (const asset of spots.keys()) assets.set(path.state(index)[asset], asset);
  }
  const levels = new Map<number, number>();
  const seen = new Set<Value>();
  walk(
    results,
    (node) => !seen.has(node) && !assets.has(node),
    (node) => {
      seen.add(node);
      if (node.operation !== 'min' && node.operation !== 'max') return;
      // A cap or a floor on one asset compares it with no other.
      if (node.inputs.some((input) => typeof input === 'number')) return;
      for (const ratio of node.inputs.map((input) => ratioOf(input, assets))) {
        if (ratio && !levels.has(ratio.asset)) levels.set(ratio.asset, ratio.level);
      }
    },
  );
  if (levels.size < spots.length) return spots;
  // Only their proportions matter, so today's performances are brought near 1.
  const found = spots.map((_, asset) => levels.get(asset) ?? 1);
  const size = spots.reduce((total, spot, i) => total + spot / found[i], 0) / spots.length;
  return found.map((level) => level * size);
}
