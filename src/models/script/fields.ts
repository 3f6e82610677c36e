// The fields that a script and an `sde` have in common.
import * as v from 'valibot';
import { overLimit } from '../../base/errors.js';
import { finite, WITHIN_LIMIT } from '../../base/fields.js';
import { LIMITS } from './limits.js';
import { isKeyword } from './source.js';

const NAME = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u;
/** The last three cannot be trusted to survive as keys: valibot, for one, drops them unseen. */
const RESERVED = ['t', 'Math', '__proto__', 'constructor', 'prototype'];

export const formulaSchema = v.pipe(
  v.string('a string'),
  v.maxLength(LIMITS.length, `${WITHIN_LIMIT} ${LIMITS.length} characters`),
);

export function isReserved(name: string): boolean {
  return RESERVED.includes(name) || isKeyword(name);
}

/** A name that formulas can use, given as a value and not as a key. */
export const nameSchema: v.GenericSchema<string> = v.pipe(
  v.string('a string'),
  v.maxLength(LIMITS.nameLength, `${WITHIN_LIMIT} ${LIMITS.nameLength} characters`),
  v.check((name) => NAME.test(name), 'a name that a JavaScript variable could have, such as "SPX"'),
  v.check((name) => !isReserved(name), 'a name that is not reserved'),
);

function checkNames(limit: number): v.RawCheckAction<unknown> {
  return v.rawCheck(({ dataset: { value: input }, addIssue }) => {
    const isObject = Object.prototype.toString.call(input) === '[object Object]';
    if (!isObject) return addIssue({ message: 'an object' });
    const names = Object.keys(input as object);
    if (names.length > limit) return addIssue({ message: `${WITHIN_LIMIT} ${limit} names` });
    for (const key of names) {
      const refuse = (message: string): void =>
        addIssue({
          message,
          input: key,
          path: [{ type: 'unknown', origin: 'key', input, key, value: key }],
        });
      if (key.length > LIMITS.nameLength) {
        return refuse(`${WITHIN_LIMIT} ${LIMITS.nameLength} characters`);
      }
      if (!NAME.test(key)) return refuse('named as a JavaScript variable is');
      if (isReserved(key)) return refuse('given a name that is not reserved');
    }
  });
}

/** An object whose keys become names in formulas. */
export function named<Item extends v.GenericSchema>(
  item: Item,
  limit: number,
): v.GenericSchema<Record<string, v.InferInput<Item>>, Record<string, v.InferOutput<Item>>> {
  const schema = v.pipe(v.unknown(), checkNames(limit), v.record(v.string(), item, 'an object'));
  // The first step takes anything, so the pipe's own type says nothing of its input.
  return schema as never;
}

export const namedNumbers = v.optional(named(finite, LIMITS.names), {});

export function checkTotalLength(formulas: readonly (string | number)[], field: string): void {
  const length = formulas.reduce<number>((total, text) => total + String(text).length, 0);
  if (length <= LIMITS.totalLength) return;
  const limit = `${WITHIN_LIMIT} ${LIMITS.totalLength} characters in all`;
  throw overLimit(field, `must be ${limit}, received ${length}`);
}
