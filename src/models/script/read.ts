// From the text of a formula to its checked tree. Whatever has no case here is refused.
import type * as acorn from 'acorn';
import { ExpressionReader, nameOf } from './expressions.js';
import { isReserved } from './fields.js';
import { LIMITS } from './limits.js';
import type { OperatorName } from './operators.js';
import { Scope, type Vocabulary } from './scope.js';
import { placeOf, Source } from './source.js';
import type { Expression, Formula, Statement } from './tree.js';

const COMPOUND = new Map<string, OperatorName>([
  ['+=', '+'],
  ['-=', '-'],
  ['*=', '*'],
  ['/=', '/'],
]);

/** Which of the first `slots` variables the statements may set. */
function assignedBy(statements: readonly Statement[], slots: number): number[] {
  const all = statements.flatMap((statement) => {
    if (statement.kind === 'if') return statement.assigned;
    return statement.kind === 'assign' ? [statement.slot] : [];
  });
  return [...new Set(all)].filter((slot) => slot < slots);
}

class StatementReader extends ExpressionReader {
  constructor(
    source: Source,
    vocabulary: Vocabulary,
    private readonly mayPay: boolean,
  ) {
    super(source, new Scope(vocabulary));
  }

  statements(nodes: readonly acorn.AnyNode[]): Statement[] {
    return nodes.flatMap((node) => this.within(node, () => this.statement(node)));
  }

  private statement(node: acorn.AnyNode): Statement[] {
    switch (node.type) {
      case 'EmptyStatement':
        return [];
      case 'BlockStatement':
        return this.scope.inBlock(() => this.statements(node.body));
      case 'IfStatement':
        return [this.branch(node)];
      case 'VariableDeclaration':
        if (node.kind === 'var') throw this.source.mistake(node, 'use let in place of var');
        return node.declarations.map((local) => this.declaration(local, node.kind === 'let'));
      case 'ExpressionStatement':
        return [this.effect(node.expression)];
      case 'ForStatement':
      case 'ForInStatement':
      case 'ForOfStatement':
      case 'WhileStatement':
      case 'DoWhileStatement':
        throw this.source.mistake(node, 'a formula cannot loop');
      default:
        throw this.refusal(node);
    }
  }

  private branch(node: acorn.IfStatement): Statement {
    const test = this.read(node.test);
    const outer = this.scope.nextSlot;
    const taken = this.statements([node.consequent]);
    const otherwise = this.statements(node.alternate ? [node.alternate] : []);
    const assigned = assignedBy([...taken, ...otherwise], outer);
    this.size += assigned.length;
    return { kind: 'if', test, taken, otherwise, assigned, place: placeOf(node.test) };
  }

  private declaration({ id, init }: acorn.VariableDeclarator, writable: boolean): Statement {
    if (id.type !== 'Identifier') throw this.refusal(id);
    const taken = this.scope.find(id.name);
    const role = taken && !taken.yields ? taken.role : isReserved(id.name) && 'reserved';
    if (role) throw this.source.mistake(id, `${this.source.quote(id)} is already ${role}`);
    if (this.scope.declared >= LIMITS.names) throw this.source.excess(id, LIMITS.names, 'locals');
    this.size++;
    const value: Expression = init ? this.read(init) : { kind: 'number', value: Number.NaN };
    return { kind: 'assign', slot: this.scope.declare(id.name, writable), value };
  }

  private effect(node: acorn.Expression): Statement {
    if (node.type === 'AssignmentExpression') return this.assignment(node);
    if (this.mayPay && node.type === 'CallExpression' && nameOf(node.callee) === 'pay') {
      this.checkArguments(node, 1);
      return { kind: 'pay', amount: this.read(node.arguments[0]), place: placeOf(node) };
    }
    // Read it first, since a mistake within it is more useful to report than that it has no effect.
    this.read(node);
    const advice = this.mayPay ? 'assign it, or pay it with pay(x)' : 'assign it, or put it last';
    throw this.source.mistake(node, `${this.source.quote(node)} has no effect: ${advice}`);
  }

  private assignment(node: acorn.AssignmentExpression): Statement {
    const operator = COMPOUND.get(node.operator);
    if (!operator && node.operator !== '=') throw this.refusal(node);
    const { expression: target, role, writable } = this.meaning(node.left);
    if (!writable || target.kind !== 'variable') {
      const problem = `${this.source.quote(node.left)} is ${role}, and cannot be changed`;
      throw this.source.mistake(node, problem);
    }
    const right = this.read(node.right);
    const value: Expression = operator
      ? { kind: 'apply', operator, operands: [target, right] }
      : right;
    return { kind: 'assign', slot: target.slot, value };
  }
}

const ZERO: Expression = { kind: 'number', value: 0 };

/** Statements that change the script's state and pay. */
export function readEvent(text: string, field: string, vocabulary: Vocabulary): Formula {
  const reader = new StatementReader(new Source(text, field), vocabulary, true);
  const statements = reader.statements(reader.source.parse().body);
  const assigned = assignedBy(statements, vocabulary.slots);
  return { field, statements, assigned, result: ZERO, size: 1 + reader.size };
}

/** An expression, perhaps after statements that work out locals. */
export function readCoefficient(
  text: string | number,
  field: string,
  vocabulary: Vocabulary,
): Formula {
  const reader = new StatementReader(new Source(String(text), field), vocabulary, false);
  const body = reader.source.parse().body;
  const last = body.at(-1);
  const ending = last?.type === 'ExpressionStatement' ? last.expression : undefined;
  const statements = reader.statements(ending ? body.slice(0, -1) : body);
  if (!ending) throw reader.source.mistake(last ?? {}, 'a coefficient must end in an expression');
  const result = reader.read(ending);
  return { field, statements, assigned: [], result, size: reader.size };
}
