// Reverse-mode differentiation of a traced graph (Giles and Glasserman, "Smoking adjoints", 2006).
// The adjoint x̄ of a node is the output's derivative by it. From the last step to the first, each
// node y = f(x₁, x₂ …) adds ȳ ∂f/∂xᵢ to x̄ᵢ. The result is more graph, which any engine runs.
//
// Paths stop at the scalars and the tables that they read: the program gives the mean adjoint of
// each, and gradient.ts takes those back to the inputs.

import { activityOf, passesSlope } from './activity.js';
import { add, multiply } from './arithmetic.js';
import type { Outputs } from './compile.js';
import { chainRule, refuse } from './derivative.js';
import { distinctNodes } from './distinct.js';
import { inStepOrder } from './encode.js';
import { type Gradient, gradientOf, type Seeds } from './gradient.js';
import { asNode, inPhase, isConstant, Node, type PullBack, type Value } from './graph.js';
import { walk } from './walk.js';

/**
 * Up to this many values that move are all kept for the way back. Past it they no longer fit in the
 * cache, and only the ends of stretches are kept. Running each stretch again made a sweep of 3,700
 * such values 1.4 times slower, and one of 8,100 1.5 times faster.
 */
const MOST_KEPT = 6000;
/** Draws cost more to make again than to keep, up to this many: 8 MB for each thread. */
const MOST_DRAWS_KEPT = 4096;
/** In nodes. From 300 to 1,000 a sweep took about as long. */
const STRETCH = 600;

export interface Adjoint {
  means: NonNullable<Outputs['means']>;
  /** The scalars whose values `gradient` needs. */
  slopes: Value[];
  gradient: Gradient;
}

type Activity = ReturnType<typeof activityOf>;

/** The values that do not move, but are read by one that does. Nearly all are draws. */
function drawsReadBy(moving: readonly Node[], isActive: Activity): number {
  const read = new Set<number>();
  for (const { inputs } of moving) {
    for (const input of inputs)
      if (!isConstant(input) && !isActive(input)) read.add((input as Node).position);
  }
  return read.size;
}

/**
 * Makes the function by which the backward sweep reads a forward value, at place `at` of `order`.
 * On a long path that value is a copy, computed again from the start of its stretch.
 */
function recaller(
  order: readonly Node[],
  positions: number,
  isActive: Activity,
): (value: Value, at: number) => Value {
  const moving = order.filter(isActive);
  if (moving.length <= MOST_KEPT) return (value) => value;
  const keepsDraws = drawsReadBy(moving, isActive) <= MOST_DRAWS_KEPT;
  const stretchOf = new Int32Array(positions).fill(-1);
  for (const [at, node] of order.entries())
    if (!keepsDraws || isActive(node)) stretchOf[node.position] = at / STRETCH;

  const copies = new Array<Node | undefined>(positions);
  let stretch = 0;
  const isRepeated = (value: Value): value is Node =>
    typeof value !== 'number' && stretchOf[value.position] === stretch;
  const isMissing = (value: Value): boolean => isRepeated(value) && !copies[value.position];
  const copyOf = (value: Value): Value => (isRepeated(value) && copies[value.position]) || value;
  const repeat = (node: Node): void => {
    copies[node.position] = new Node(node.operation, node.inputs.map(copyOf), node, node.results);
  };
  return (value, at) => {
    stretch = Math.floor(at / STRETCH);
    if (isMissing(value)) walk([value], isMissing, repeat);
    return copyOf(value);
  };
}

class Means implements Seeds {
  readonly sinks: Node[] = [];
  count = 0;
  readonly scalars = new Map<Node, number>();
  readonly tables = new Map<PullBack, Map<number, { first: number; length: number }>>();

  addToScalar(scalar: Node, adjoint: Value): void {
    const tag = this.scalars.get(scalar) ?? this.count++;
    this.scalars.set(scalar, tag);
    const isProduct = !isConstant(adjoint) && (adjoint as Node).operation === 'multiply';
    const factors = isProduct ? (adjoint as Node).inputs : [adjoint, 1];
    this.sinks.push(new Node('meanProducts', factors.map(asNode), { tag }, 0));
  }

  /** `node` is a lookup or a weighted sum. */
  addToTable(
    { operation, data, tag: start }: Node,
    pullBack: PullBack,
    inputs: readonly Value[],
    adjoint: Value,
  ): void {
    const parts = this.tables.get(pullBack) ?? new Map();
    this.tables.set(pullBack, parts);
    if (!parts.has(start)) {
      parts.set(start, { first: this.count, length: data.length });
      this.count += data.length;
    }
    const tag = parts.get(start).first;
    this.sinks.push(
      operation === 'lookup'
        ? new Node('scatter', [inputs[0], adjoint].map(asNode), { tag, data }, 0)
        : new Node('meanProducts', [adjoint, ...inputs].map(asNode), { tag }, 0),
    );
  }
}

/**
 * The derivatives of `output` by the inputs whose index is below `inputs`. Fails with `UNSUPPORTED`
 * at an operation that has no slope.
 */
export function adjointOf(output: Value, inputs: number): Adjoint {
  const root = asNode(output);
  const nodes = distinctNodes([root]);
  const isActive = activityOf(nodes, inputs);
  const order = inStepOrder(nodes.filter((node) => !isConstant(node)));
  const recall = recaller(order, nodes.length, isActive);
  const means = new Means();
  const adjoints = new Array<Value>(nodes.length).fill(0);
  adjoints[root.position] = 1;

  const handBack = (node: Node, at: number): void => {
    const adjoint = adjoints[node.position];
    const operands = node.inputs.map((input) => recall(input, at));
    if (node.pullBack) means.addToTable(node, node.pullBack, operands, adjoint);
    for (const [i, input] of node.inputs.entries()) {
      if (typeof input === 'number' || !isActive(input) || !passesSlope(node, i)) continue;
      // An operation works lane by lane, so its forward rule for one input is its own transpose.
      const share =
        node.operation === 'weightedSum'
          ? multiply(adjoint, node.data[i])
          : (chainRule(
              node,
              operands.map((_, j) => (i === j ? adjoint : 0)),
              operands,
              recall(node, at),
            ) ?? refuse(node));
      if (!isConstant(input)) adjoints[input.position] = add(adjoints[input.position], share);
      else if (share !== 0) means.addToScalar(nodes[input.position], share);
    }
  };
  const end = 2 * order[order.length - 1].step + 1;
  for (let at = order.length - 1; at >= 0; at--) {
    const node = order[at];
    if (adjoints[node.position] !== 0) inPhase(end - node.step, () => handBack(node, at));
  }
  return { means, ...gradientOf(nodes, isActive, means, inputs) };
}
