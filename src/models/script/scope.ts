// What each name of a formula means. Names live in Maps, so none can find a JavaScript property.
import { invalid } from '../../base/errors.js';
import { nearest } from '../../base/nearest.js';
import type { Value } from '../../program/graph.js';
import type { Expression } from './tree.js';

export interface Meaning {
  expression: Expression;
  /** Completes the sentence "… is …". */
  role: string;
  writable: boolean;
  /** Whether a script may take the name for something of its own. */
  yields?: boolean;
}

export interface Vocabulary {
  meanings: ReadonlyMap<string, Meaning>;
  /** How many variables are the script's state. Locals take the slots after them. */
  slots: number;
}

/**
 * `field` is the payoff or the model that declares the parameters and the state. Where the inputs
 * are `indexed` too, they keep those names, and give up their others to a script that wants them.
 */
export function vocabularyOf(
  field: string,
  inputs: readonly string[],
  parameters: Readonly<Record<string, Value>>,
  state: readonly string[] = [],
  indexed?: readonly string[],
): Vocabulary {
  const meanings = new Map<string, Meaning>();
  const define = (name: string, role: string, expression: Expression, section = 'state'): void => {
    const taken = meanings.get(name);
    if (taken && !taken.yields)
      throw invalid(`${field}.${section}.${name}`, `is already ${taken.role}: rename it`);
    meanings.set(name, { expression, role, writable: expression.kind === 'variable' });
  };

  for (const [index, name] of inputs.entries()) {
    const [role, expression] = ['a state of the model', { kind: 'input', index }] as const;
    define(indexed?.[index] ?? name, role, expression);
    if (indexed) meanings.set(name, { expression, role, writable: false, yields: true });
  }
  for (const [name, value] of Object.entries(parameters)) {
    define(name, 'a parameter', { kind: 'number', value }, 'parameters');
  }
  for (const [slot, name] of state.entries()) {
    define(name, 'a state of the script', { kind: 'variable', slot });
  }
  define('t', 'the time', { kind: 'time' });
  define('Math.PI', 'a constant', { kind: 'number', value: Math.PI });
  define('Math.E', 'a constant', { kind: 'number', value: Math.E });
  return { meanings, slots: state.length };
}

/** With names that one event knows besides. They take the next slots, and cannot be changed. */
export function withConstants(
  vocabulary: Vocabulary,
  names: readonly string[],
  field: string,
): Vocabulary {
  if (names.length === 0) return vocabulary;
  const meanings = new Map(vocabulary.meanings);
  for (const [i, name] of names.entries()) {
    const taken = meanings.get(name);
    if (taken) throw invalid(`${field}.${name}`, `is already ${taken.role}: rename it`);
    const expression = { kind: 'variable', slot: vocabulary.slots + i } as const;
    meanings.set(name, { expression, role: 'a constant of the date', writable: false });
  }
  return { meanings, slots: vocabulary.slots + names.length };
}

export function suggestion(word: string, known: readonly string[]): string {
  const meant = nearest(word, known);
  if (meant !== undefined) return `did you mean "${meant}"?`;
  return `the known ones are ${known.slice(0, 20).join(', ')}${known.length > 20 ? ', …' : ''}`;
}

/** A vocabulary, and the locals of the blocks that are open. */
export class Scope {
  private readonly locals = new Map<string, Meaning>();
  declared = 0;

  constructor(private readonly vocabulary: Vocabulary) {}

  get nextSlot(): number {
    return this.vocabulary.slots + this.declared;
  }

  find(name: string): Meaning | undefined {
    return this.locals.get(name) ?? this.vocabulary.meanings.get(name);
  }

  names(): string[] {
    return [...this.locals.keys(), ...this.vocabulary.meanings.keys()];
  }

  declare(name: string, writable: boolean): number {
    const slot = this.nextSlot;
    const role = writable ? 'a local' : 'a constant';
    this.locals.set(name, { expression: { kind: 'variable', slot }, role, writable });
    this.declared++;
    return slot;
  }

  inBlock<Result>(read: () => Result): Result {
    const outer = this.locals.size;
    const result = read();
    if (this.locals.size > outer) {
      for (const name of [...this.locals.keys()].slice(outer)) this.locals.delete(name);
    }
    return result;
  }
}
