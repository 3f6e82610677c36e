// Reads a right to end a script.
import { readCoefficient } from '../../models/script/read.js';
import type { Vocabulary } from '../../models/script/scope.js';
import type { Expression, Formula, Statement } from '../../models/script/tree.js';
import type { RightEvent } from './schema.js';

/**
 * One formula that pays `exercise` where `if` holds, and comes to that condition. It changes no
 * state, since it runs whether or not the right is used.
 */
export function readRight(event: RightEvent, field: string, vocabulary: Vocabulary): Formula {
  const { slots } = vocabulary;
  const meanings = new Map(
    [...vocabulary.meanings].map(([name, meaning]) => [name, { ...meaning, writable: false }]),
  );
  // The condition keeps a slot of its own, below the locals.
  const readOnly = { ...vocabulary, meanings, slots: slots + 1 };
  const condition = readCoefficient(event.if ?? 1, `${field}.if`, readOnly);
  const amount = readCoefficient(event.exercise, `${field}.exercise`, readOnly);
  const test: Expression = { kind: 'variable', slot: slots };
  const payment: Statement = { kind: 'pay', amount: amount.result, place: 'its end' };
  const taken = [...amount.statements, payment];
  return {
    field,
    statements: [
      ...condition.statements,
      { kind: 'assign', slot: slots, value: condition.result },
      { kind: 'if', test, taken, otherwise: [], assigned: [], place: 'its "if"' },
    ],
    assigned: [],
    result: test,
    size: 1 + condition.size + amount.size,
  };
}
