// Finds the z at which a price crosses a level. Under a lognormal model the log of a price is a + b z,
// so `min(S[0], S[1]) < 70` is a comparison of z itself, which needs no exponential.
import {
  add,
  divide,
  less,
  lessEqual,
  log,
  multiplyAdd,
  subtract,
  weightedSum,
} from '../../program/arithmetic.js';
import { isConstant, type Node, present, type Value } from '../../program/graph.js';
import { combined, type Stepped } from './spans.js';

/** Limits: how deeply a price may be wrapped, and how often the average node may be solved for. */
const DEEPEST = 16;
const MOST_VISITS = 4;

/** base + slope z. The slope is the same on every path. */
export interface Affine {
  base: Value;
  slope: Value;
}

const varies = (value: Value): boolean => !isConstant(value);

/** A linear operation, on what stands for each of its terms. */
type Linear = (of: (term: Value) => Value) => Value;

function linear(node: Node): Linear | undefined {
  const [a, b] = node.inputs;
  switch (node.operation) {
    case 'add':
      return (of) => add(of(a), of(b));
    case 'subtract':
      return (of) => subtract(of(a), of(b));
    case 'weightedSum':
      return (of) => weightedSum(node.data as number[], node.inputs.map(of), node.pullBack && node);
    case 'divide':
      return isConstant(b) ? (of) => divide(of(a), b) : undefined;
    case 'multiply':
    case 'multiplyAdd': {
      const [x, factor] = varies(a) ? [a, b] : [b, a];
      if (!isConstant(factor)) return undefined;
      return (of) => multiplyAdd(of(x), factor, of(node.inputs[2] ?? 0));
    }
    default:
      return undefined;
  }
}

/** What is known of the nodes of one graph, by their `position`. */
export class Crossings {
  readonly affine: (Affine | undefined)[];
  /** For a node that `below` can solve: how many operations it must undo, and one more. */
  private readonly depths: Uint8Array;
  private visitsLeft: number;

  constructor(size: number) {
    this.affine = new Array(size);
    this.depths = new Uint8Array(size);
    this.visitsLeft = MOST_VISITS * size;
  }

  /** Such a node is finite too. */
  isSolvable(value: Value): boolean {
    return typeof value !== 'number' && this.depths[value.position] > 0;
  }

  start({ position }: Node): void {
    this.affine[position] = { base: 0, slope: 1 };
    this.depths[position] = 1;
  }

  /** Takes in a node that `moves` with z, after its inputs. */
  study(node: Node, moves: (input: Value) => boolean): void {
    const { operation, inputs, position } = node;
    const affineOf = (input: Value): Affine | undefined =>
      typeof input === 'number' ? undefined : this.affine[input.position];
    const broken = (input: Value): boolean => isConstant(input) && !Number.isFinite(present(input));
    if (inputs.some(broken) || (operation === 'divide' && inputs[1] === 0)) return;
    const over = linear(node);
    if (over && inputs.every((input) => affineOf(input) || !moves(input))) {
      const base = over((input) => affineOf(input)?.base ?? input);
      this.affine[position] = { base, slope: over((input) => affineOf(input)?.slope ?? 0) };
      this.depths[position] = 1;
      return;
    }
    const varying = inputs.filter(varies) as Node[];
    const extreme = operation === 'min' || operation === 'max';
    const price = operation === 'exp' && affineOf(inputs[0]);
    if (!(extreme || price || (over && varying.length === 1))) return;
    if (!varying.every((input) => this.isSolvable(input))) return;
    const chained = (input: Node): boolean => extreme && input.operation === operation;
    const depth = Math.max(...varying.map((x) => this.depths[x.position] + Number(!chained(x))));
    if (depth <= DEEPEST) this.depths[position] = depth;
  }

  /** 1 where a solvable value is below a constant level, and 0 elsewhere. Only a constant can tie. */
  below(value: Value, level: Value, strictly: boolean): Stepped | undefined {
    if (isConstant(value)) return (strictly ? less : lessEqual)(value, level) as number;
    if (this.visitsLeft-- < 0) return undefined;
    const node = value as Node;
    const affine = this.affine[node.position];
    if (affine) {
      const { base, slope } = affine;
      const edge = multiplyAdd(base, divide(-1, slope), divide(level, slope));
      if (less(0, slope)) return { low: undefined, high: edge, inside: 1, outside: 0 };
      return less(slope, 0) ? { low: edge, high: undefined, inside: 1, outside: 0 } : undefined;
    }
    if (node.operation === 'exp')
      return less(0, level) ? this.below(node.inputs[0], log(level), strictly) : 0;
    const over = linear(node);
    if (!over) return this.extremeBelow(node, level, strictly);

    const inner = node.inputs.find(varies) as Value;
    const scale = over((input) => Number(input === inner));
    const shift = over((input) => (input === inner ? 0 : input));
    const moved = divide(subtract(level, shift), scale);
    if (less(0, scale)) return this.below(inner, moved, strictly);
    return less(scale, 0) ? this.above(inner, moved, strictly) : undefined;
  }

  above(value: Value, level: Value, strictly: boolean): Stepped | undefined {
    const found = this.below(value, level, !strictly);
    return found === undefined ? found : combined((is) => 1 - is, [found]);
  }

  /** A running minimum is as long as the path, so its chain is followed in a loop. */
  private extremeBelow(node: Node, level: Value, strictly: boolean): Stepped | undefined {
    const join = node.operation === 'min' ? Math.max : Math.min;
    const found: Stepped[] = [];
    for (const open: Value[] = [node]; open.length > 0; ) {
      const next = open.pop() as Value;
      if (varies(next) && (next as Node).operation === node.operation && this.visitsLeft-- > 0) {
        open.push(...(next as Node).inputs);
        continue;
      }
      const part = this.below(next, level, strictly);
      if (part === undefined) return undefined;
      found.push(part);
    }
    return found.reduceRight<Stepped | undefined>(
      (all, part) => (all === undefined ? all : combined((a, b) => join(a, b), [all, part])),
      Number(node.operation === 'max'),
    );
  }
}
