// A direct evaluation of acorn's syntax tree on plain numbers, one path at a time. It shares nothing
// with the tracer: it takes one side of each branch, and looks names up as it goes.
import type { AnyNode } from 'acorn';
import { normalCdf } from '../../src/base/math/normal.js';

type Names = Map<string, number>;

const EXACT = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  max: Math.max,
  min: Math.min,
  abs: Math.abs,
  sqrt: Math.sqrt,
};
const ROUNDED = {
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  tanh: Math.tanh,
  pow: Math.pow,
  '**': Math.pow,
  normalCdf,
};
const COMPARISONS = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!==': (a, b) => a !== b,
};

export class Oracle {
  readonly names: Names;
  paid = 0;
  /** Whether the path rests on something that the language leaves open. */
  unspecified = false;
  private readonly nudge: () => number;

  /** `nudge` scales each result that engines may round differently. */
  constructor(names: Names, nudge: () => number) {
    this.names = names;
    this.nudge = nudge;
  }

  private call(name: string, values: number[]): number {
    const [a, b] = values;
    // Left open are the sine of a huge number, a power of an infinity, and the sign of a zero.
    if (name === 'sin' || name === 'cos') this.unspecified ||= Math.abs(a) > 1e6;
    if (name === 'pow' || name === '**') {
      this.unspecified ||= (a === 0 && b < 0) || values.some((x) => Math.abs(x) === Infinity);
    }
    if (name === '/') return a / (b === 0 && this.nudge() < 1 ? -b : b);
    if (name in EXACT) return EXACT[name](...values);
    if (name in ROUNDED) return ROUNDED[name](...values) * this.nudge();
    return values.some(Number.isNaN) ? Number.NaN : Number(COMPARISONS[name](a, b));
  }

  value(node: AnyNode): number {
    const unlessNaN = (test: number, rest: () => number) => (Number.isNaN(test) ? test : rest());
    switch (node.type) {
      case 'Literal':
        return Number(node.value);
      case 'Identifier':
        return this.names.get(node.name) as number;
      case 'UnaryExpression': {
        const x = this.value(node.argument);
        return node.operator === '-' ? -x : unlessNaN(x, () => Number(!x));
      }
      case 'BinaryExpression':
        return this.call(node.operator, [this.value(node.left), this.value(node.right)]);
      case 'LogicalExpression': {
        const left = this.value(node.left);
        const right = () => this.value(node.right);
        return unlessNaN(left, () => (node.operator === '&&' ? left && right() : left || right()));
      }
      case 'ConditionalExpression': {
        const test = this.value(node.test);
        return unlessNaN(test, () => this.value(test ? node.consequent : node.alternate));
      }
      case 'CallExpression': {
        const { callee } = node;
        const { name } = (callee.type === 'MemberExpression' ? callee.property : callee) as never;
        const values = node.arguments.map((argument) => this.value(argument));
        if (name !== 'pay') return this.call(name, values);
        this.paid += values[0];
        return 0;
      }
      case 'AssignmentExpression': {
        const { name } = node.left as never;
        const operands = [this.value(node.left), this.value(node.right)];
        const operator = node.operator.slice(0, -1);
        this.names.set(name, operator ? this.call(operator, operands) : operands[1]);
        return 0;
      }
      default:
        throw new Error(`no case for ${node.type}`);
    }
  }

  run(node: AnyNode): void {
    if (node.type === 'Program' || node.type === 'BlockStatement') {
      for (const statement of node.body) this.run(statement);
    } else if (node.type === 'VariableDeclaration') {
      const [{ id, init }] = node.declarations;
      this.names.set((id as { name: string }).name, this.value(init as AnyNode));
    } else if (node.type === 'IfStatement') {
      const test = this.value(node.test);
      if (Number.isNaN(test)) this.paid = Number.NaN;
      const side = test ? node.consequent : node.alternate;
      if (side) this.run(side);
    } else if (node.type === 'ExpressionStatement') {
      this.value(node.expression);
    }
  }
}
