// Runs one path for many values of a normal z, and the rest of its noise only once. A traced value
// is split into what depends on z and what does not. Comparisons of prices become edges in z, and
// those that set one flag merge into one edge. So a barrier that is watched daily is watched once,
// and each branch repeats little more than the payments.
import { less, multiplyAdd, select } from '../../program/arithmetic.js';
import { distinctNodes } from '../../program/distinct.js';
import { isConstant, load, Node, type Value } from '../../program/graph.js';
import { ON_NUMBERS } from '../../program/lanewise.js';
import { COSTS, type Operation } from '../../program/operations.js';
import { Crossings } from './crossings.js';
import { combined, type Span, type Stepped, spanAt } from './spans.js';

export interface Branching {
  /** Of one more branch, as in `Program`. */
  cost: number;
  /** How many nodes the value had. */
  size: number;
  /** The values of z at which its comparisons turn. */
  edges: readonly Value[];
  /** The value with another z. `isBelow` says on which side of each edge that counts as lying. */
  at(z: Value, isBelow?: (edge: Value) => Value): Value;
}

type Rule = (z: Value, copy: (input: Value) => Value, isBelow: (edge: Value) => Value) => Value;

/** A choice is made at once if its condition has become a plain number. */
function rebuilt(node: Node, inputs: readonly Value[]): Value {
  const [condition, a, b] = inputs;
  return node.operation === 'select'
    ? select(condition, a, b)
    : new Node(node.operation, inputs, node);
}

class Split {
  /** These go by the position of a node. */
  private readonly moving: Uint8Array;
  private readonly spans: (Span | undefined)[];
  /** What a node comes to, where that is a number or an earlier node. */
  private readonly aliases: (Value | undefined)[];
  private readonly crossings: Crossings;

  constructor(
    private readonly nodes: readonly Node[],
    z: Node,
  ) {
    this.moving = new Uint8Array(nodes.length);
    this.spans = new Array(nodes.length);
    this.aliases = new Array(nodes.length);
    this.crossings = new Crossings(nodes.length);
    for (const node of nodes) {
      if (node === z) this.crossings.start(node);
      else if (node.inputs.some(this.moves)) this.study(node);
      else continue;
      this.moving[node.position] = 1;
    }
  }

  private readonly moves = (value: Value): boolean =>
    typeof value !== 'number' && this.moving[value.position] === 1;

  private readonly resolved = (value: Value): Value =>
    typeof value === 'number'
      ? value
      : (this.aliases[value.position] ?? this.nodes[value.position]);

  private readonly stepped = (value: Value): Stepped | undefined =>
    typeof value === 'number' ? value : this.spans[value.position];

  private study(node: Node): void {
    const { operation, position } = node;
    const inputs = node.inputs.map(this.resolved);
    const [a, b, c] = inputs;
    const finite = this.crossings.isSolvable(a);
    // These three are a script's guards against NaN.
    if (operation === 'multiplyAdd' && finite && b === 0) this.aliases[position] = c;
    else if (operation === 'equal' && finite && a === b) this.aliases[position] = 1;
    else if (operation === 'select' && typeof a === 'number')
      this.aliases[position] = select(a, b, c);
    else {
      const found = this.compared(operation, a, b) ?? this.folded(operation, inputs);
      if (typeof found === 'number') this.aliases[position] = found;
      else if (found) this.spans[position] = found;
      else this.crossings.study(node, this.moves);
    }
  }

  private compared(operation: string, a: Value, b: Value): Stepped | undefined {
    const { crossings } = this;
    if (operation !== 'less' && operation !== 'lessEqual') return undefined;
    const isStrict = operation === 'less';
    if (crossings.isSolvable(a) && isConstant(b)) return crossings.below(a, b, isStrict);
    return crossings.isSolvable(b) && isConstant(a) ? crossings.above(b, a, isStrict) : undefined;
  }

  private folded(operation: string, inputs: readonly Value[]): Stepped | undefined {
    const apply = ON_NUMBERS[operation];
    const attempt = (rule: NonNullable<typeof apply>, values: readonly Value[]) => {
      const operands = values.map(this.stepped);
      return operands.includes(undefined) ? undefined : combined(rule, operands as Stepped[]);
    };
    const found = apply && attempt(apply, inputs);
    const [outer, taken, before] = inputs;
    if (found !== undefined || operation !== 'select' || typeof taken === 'number') return found;

    // `if (a) { if (b) flag = 1 }` is `if (a && b) flag = 1`.
    const [inner, set, otherwise] = taken.inputs.map(this.resolved);
    if (taken.operation !== 'select' || otherwise !== before) return undefined;
    const both = attempt((x, y) => Number(x !== 0 && y !== 0), [outer, inner]);
    const operands = [both, this.stepped(set), this.stepped(before)];
    return operands.includes(undefined)
      ? undefined
      : combined(apply as never, operands as Stepped[]);
  }

  branching(value: Value): Branching {
    const { nodes, spans, resolved, moves } = this;
    const { affine } = this.crossings;
    const result = resolved(value);
    const needed = new Set<Value>([result]);
    const repeated: Node[] = [];
    for (const node of nodes.toReversed()) {
      if (!moves(node) || !needed.has(node)) continue;
      repeated.push(node);
      if (spans[node.position] || affine[node.position]) continue;
      for (const input of node.inputs) needed.add(resolved(input));
    }
    repeated.reverse();
    // Positions last only until the next walk, which a caller may start before it asks for a branch.
    const places = new Map<Value, number>(repeated.map((node, i) => [node, i]));
    const rules = repeated.map((node): Rule => {
      const [span, line] = [spans[node.position], affine[node.position]];
      if (span) return (_z, _copy, isBelow) => spanAt(span, isBelow);
      if (line) return (z) => multiplyAdd(z, line.slope, line.base);
      const inputs = node.inputs.map(resolved);
      return (_z, copy) => rebuilt(node, inputs.map(copy));
    });
    const edges = repeated.flatMap(({ position }) => [spans[position]?.low, spans[position]?.high]);
    return {
      cost: repeated.reduce((total, { operation }) => total + COSTS[operation as Operation], 0),
      size: nodes.length,
      edges: [...new Set(edges.filter((edge) => edge !== undefined))],
      at(z, isBelow = (edge) => less(z, edge)) {
        const copies: Value[] = [];
        const copy = (input: Value): Value => copies[places.get(input) ?? -1] ?? input;
        for (const rule of rules) copies.push(rule(z, copy, isBelow));
        return copy(result);
      },
    };
  }
}

/** `trace` gives the value for a z, by operations that have one result each. */
export function branchingOf(trace: (z: Value) => Value): Branching {
  // Any node that varies can stand for z, since no branch keeps it.
  const z = load(0);
  const value = trace(z);
  return new Split(distinctNodes([z, value]), z).branching(value);
}
