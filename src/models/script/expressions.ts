// From acorn's expressions to the checked tree. Whatever has no case here is refused.
import type * as acorn from 'acorn';
import type { PathwiseError } from '../../base/errors.js';
import { LIMITS } from './limits.js';
import { ARGUMENTS, type OperatorName } from './operators.js';
import { type Meaning, type Scope, suggestion } from './scope.js';
import type { Source } from './source.js';
import type { Expression } from './tree.js';

const INFIX = new Map<string, OperatorName>([
  ...(['+', '-', '*', '/', '<', '<=', '>', '>=', '==', '!=', '&&', '||'] as const).map(
    (operator) => [operator, operator] as const,
  ),
  ['===', '=='],
  ['!==', '!='],
  ['**', 'pow'],
]);

const ADVICE = new Map([
  ['^', 'use ** for a power'],
  ['&', 'use &&'],
  ['|', 'use ||'],
  ['++', 'use += 1'],
  ['--', 'use -= 1'],
]);

/** `S`, `S[0]` or `Math.max` as one name. There are no objects to look into. */
export function nameOf(node: acorn.AnyNode): string | undefined {
  if (node.type === 'Identifier') return node.name;
  if (node.type !== 'MemberExpression' || node.object.type !== 'Identifier') return undefined;
  const { object, property, computed } = node;
  if (!computed && property.type === 'Identifier') return `${object.name}.${property.name}`;
  const isIndex = property.type === 'Literal' && typeof property.value === 'number';
  return isIndex ? `${object.name}[${property.value}]` : undefined;
}

export class ExpressionReader {
  /** How many nodes have been read. */
  size = 0;
  private depth = 0;

  constructor(
    readonly source: Source,
    readonly scope: Scope,
  ) {}

  /** Counts a node and its depth, which bounds every later walk of the tree as well. */
  within<Result>(node: acorn.Node, read: () => Result): Result {
    if (++this.depth > LIMITS.nesting) throw this.source.tooDeep(node);
    this.size++;
    const result = read();
    this.depth--;
    return result;
  }

  refusal(node: acorn.AnyNode): PathwiseError {
    const operator = 'operator' in node ? node.operator : undefined;
    const isString = node.type === 'Literal' && typeof node.value === 'string';
    const shown = isString ? 'a string' : this.source.quote(node);
    const subject = operator ? `the operator ${operator}` : shown;
    const advice = ADVICE.get(operator ?? '');
    const problem = `${subject} is not part of the language${advice ? `: ${advice}` : ''}`;
    return this.source.mistake(node, problem);
  }

  meaning(node: acorn.AnyNode): Meaning {
    const name = nameOf(node);
    if (name === undefined) throw this.refusal(node);
    const meaning = this.scope.find(name);
    if (meaning) return meaning;
    const known = this.scope.names();
    const hint = suggestion(known.includes(`${name}[0]`) ? `${name}[0]` : name, known);
    throw this.source.mistake(node, `${this.source.quote(node)} is not a known name; ${hint}`);
  }

  read(node: acorn.AnyNode): Expression {
    return this.within(node, () => this.convert(node));
  }

  private apply(operator: OperatorName, ...nodes: acorn.AnyNode[]): Expression {
    return { kind: 'apply', operator, operands: nodes.map((node) => this.read(node)) };
  }

  private convert(node: acorn.AnyNode): Expression {
    switch (node.type) {
      case 'Literal':
        return this.literal(node);
      case 'Identifier':
      case 'MemberExpression':
        return this.meaning(node).expression;
      case 'UnaryExpression':
        if (node.operator === '+') return this.read(node.argument);
        if (node.operator === '-') return this.apply('negate', node.argument);
        if (node.operator === '!') return this.apply('!', node.argument);
        throw this.refusal(node);
      case 'BinaryExpression':
      case 'LogicalExpression': {
        const operator = INFIX.get(node.operator);
        if (!operator) throw this.refusal(node);
        return this.apply(operator, node.left, node.right);
      }
      case 'ConditionalExpression':
        return this.apply('?:', node.test, node.consequent, node.alternate);
      case 'CallExpression':
        return this.call(node);
      case 'AssignmentExpression':
        throw this.source.mistake(node, 'an assignment has no value: to compare, use ==');
      default:
        throw this.refusal(node);
    }
  }

  private literal(node: acorn.Literal): Expression {
    const { value, raw = '' } = node;
    if (typeof value === 'boolean') return { kind: 'number', value: Number(value) };
    if (typeof value !== 'number') throw this.refusal(node);
    // JavaScript would read 010 as eight.
    if (/^0\d/.test(raw)) throw this.source.mistake(node, 'a number cannot start with an extra 0');
    if (!Number.isFinite(value)) throw this.source.mistake(node, 'the number is too large');
    return { kind: 'number', value };
  }

  private call(node: acorn.CallExpression): Expression {
    const name = nameOf(node.callee)?.replace(/^Math\./, '');
    if (name === undefined) throw this.refusal(node.callee);
    if (name === 'pay') {
      throw this.source.mistake(node, "pay(x) has no value: it is a statement of a payoff's event");
    }
    const known = Object.keys(ARGUMENTS) as (keyof typeof ARGUMENTS)[];
    const operator = known.find((candidate) => candidate === name);
    if (!operator) {
      const problem = `${this.source.quote(node.callee)} is not a known function`;
      throw this.source.mistake(node, `${problem}; ${suggestion(name, [...known, 'pay'])}`);
    }
    this.checkArguments(node, ARGUMENTS[operator]);
    return this.apply(operator, ...node.arguments);
  }

  checkArguments(node: acorn.CallExpression, expected: number | 'at least 1'): void {
    const count = node.arguments.length;
    if (expected === 'at least 1' ? count >= 1 : count === expected) return;
    const takes = `takes ${expected} argument${expected === 2 ? 's' : ''}`;
    throw this.source.mistake(node, `${nameOf(node.callee)} ${takes}, received ${count}`);
  }
}
