// Reverse-mode differentiation of a traced graph (Giles and Glasserman, "Smoking adjoints", 2006).
// The adjoint x̄ of a node is the output's derivative by it. From the last step to the first, each
// node y = f(x₁, x₂ …) adds ȳ ∂f/∂xᵢ to x̄ᵢ. The result is more graph, which any engine runs.
//
// Paths stop at the scalars and the tables that they read: the program gives the mean adjoint of
// each, and scalars.ts takes those back to the inputs.

import { activityOf, passesSlope } from './activity.js';
import { add, multiply } from './arithmetic.js';
import type { Outputs } from './compile.js';
import { chainRule, refuse } from './derivative.js';
import { distinctNodes } from './distinct.js';
import { inStepOrder } from './encode.js';
import { asNode, inPhase, isConstant, Node, type PullBack, type Value } from './graph.js';
import { scalarAdjoint } from './scalars.js';
import { walk } from './walk.js';

/** Up to this many nodes, every value that the sweep needs is kept from the way forward. */
const MOST_KEPT = 40_000;
/** Past that, only the ends of stretches this long are kept, and each stretch is run again. */
const STRETCH = 1000;

export interface Adjoint {
  means: NonNullable<Outputs['means']>;
  /** By each input, from the bare means of a run. */
  gradient(means: Float64Array): Float64Array;
}

/** Gives a forward value for use at the node that is `at` in the order of steps. */
function recaller(order: readonly Node[], positions: number): (value: Value, at: number) => Value {
  if (order.length <= MOST_KEPT) return (value) => value;
  const stretchOf = new Int32Array(positions);
  for (const [at, { position }] of order.entries()) stretchOf[position] = at / STRETCH;
  const copies = new Array<Node | undefined>(positions);
  return (value, at) => {
    const isRepeated = (node: Value): node is Node =>
      !isConstant(node) && stretchOf[(node as Node).position] === Math.floor(at / STRETCH);
    const copyOf = (input: Value): Value => (isRepeated(input) && copies[input.position]) || input;
    walk(
      [value],
      (node) => isRepeated(node) && !copies[node.position],
      (node) => {
        copies[node.position] = new Node(
          node.operation,
          node.inputs.map(copyOf),
          node,
          node.results,
        );
      },
    );
    return copyOf(value);
  };
}

/** Where the paths leave their adjoints. */
class Means {
  readonly sinks: Node[] = [];
  count = 0;
  /** The first mean of each scalar, and of each table with its length. */
  readonly scalars = new Map<Node, number>();
  readonly tables = new Map<PullBack, [number, number]>();

  addToScalar(scalar: Node, adjoint: Value): void {
    const tag = this.scalars.get(scalar) ?? this.count++;
    this.scalars.set(scalar, tag);
    const isProduct = !isConstant(adjoint) && (adjoint as Node).operation === 'multiply';
    const factors = isProduct ? (adjoint as Node).inputs : [adjoint, 1];
    this.sinks.push(new Node('meanProducts', factors.map(asNode), { tag }, 0));
  }

  /** `node` is a lookup or a weighted sum. */
  addToTable(
    { operation, data }: Node,
    pullBack: PullBack,
    inputs: readonly Value[],
    adjoint: Value,
  ): void {
    const [tag] = this.tables.get(pullBack) ?? [this.count];
    if (tag === this.count) this.count += data.length;
    this.tables.set(pullBack, [tag, data.length]);
    this.sinks.push(
      operation === 'lookup'
        ? new Node('scatter', [inputs[0], adjoint].map(asNode), { tag, data }, 0)
        : new Node('meanProducts', [adjoint, ...inputs].map(asNode), { tag }, 0),
    );
  }
}

/** By the first `inputs` of the inputs. Fails with `UNSUPPORTED` at an operation that has no slope. */
export function adjointOf(output: Value, inputs: number): Adjoint {
  const root = asNode(output);
  const nodes = distinctNodes([root]);
  const isActive = activityOf(nodes, inputs);
  const order = inStepOrder(nodes.filter((node) => !isConstant(node)));
  const recall = recaller(order, nodes.length);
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

  const throughScalars = scalarAdjoint(nodes, means.scalars);
  const { tables } = means;
  return {
    means,
    gradient(values) {
      const gradient = new Float64Array(inputs);
      throughScalars(values, gradient);
      for (const [pullBack, [first, length]] of tables)
        pullBack(values.subarray(first, first + length), gradient);
      return gradient;
    },
  };
}
