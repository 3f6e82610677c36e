// Checks input against a schema, and turns the first thing wrong into one plain sentence.
import * as v from 'valibot';
import { invalid, overLimit, type PathwiseError } from './errors.js';
import { WITHIN_LIMIT } from './fields.js';
import { nearest } from './nearest.js';
import { withoutSecrets } from './secrets.js';
import { shortened } from './shortened.js';

type Issue = v.BaseIssue<unknown>;
type Key = string | number;

function quotable(given: string): string {
  return shortened(withoutSecrets(given), 60);
}

function show(input: unknown): string {
  if (typeof input === 'string') return JSON.stringify(quotable(input));
  if (typeof input === 'bigint') return `${input}n`;
  if (typeof input === 'function') return 'a function';
  if (Array.isArray(input)) return `a list of ${input.length}`;
  return typeof input === 'object' && input !== null ? 'an object' : String(input);
}

function fieldName(keys: readonly Key[]): string {
  const parts = keys.map((key) => (typeof key === 'number' ? `[${key}]` : `.${quotable(key)}`));
  return parts.join('').slice(1) || 'job';
}

function suggestion(word: unknown, known: readonly string[]): string {
  const meant = typeof word === 'string' ? nearest(word, known) : undefined;
  return meant ? `; did you mean "${meant}"?` : '';
}

function explainKey(issue: Issue, keys: readonly Key[]): PathwiseError {
  const known = issue.message.split(' ');
  // A missing key is usually a misspelt one, and the misspelling is the more useful to name.
  const holder = issue.path?.at(-1)?.input as object;
  const stranger = Object.keys(holder).find((key) => !known.includes(key));
  if (stranger === undefined) return invalid(fieldName(keys), 'is required');
  const hint = suggestion(stranger, known) || `; the known ones are ${known.join(', ')}`;
  return invalid(fieldName([...keys.slice(0, -1), stranger]), `is not a known field${hint}`);
}

function explain(issue: Issue, parent: readonly Key[]): PathwiseError {
  const keys = [...parent, ...(issue.path ?? []).map(({ key }) => key as Key)];
  const field = fieldName(keys);
  const received = `received ${show(issue.input)}`;

  // Of a union's branches, the one that got past the type check is the one the caller meant.
  const branch = issue.issues?.find((inner) => inner.path || inner.kind !== 'schema');
  if (branch) return explain(branch, keys);

  if (issue.type === 'strict_object' || issue.type === 'variant') {
    if (issue.expected === 'Object') return invalid(field, `must be an object, ${received}`);
    if (issue.type === 'strict_object') return explainKey(issue, keys);
    const known = issue.message.split(' ');
    const hint = suggestion(issue.input, known);
    return invalid(field, `must be one of ${known.join(', ')}, ${received}${hint}`);
  }
  const fail = issue.message.startsWith(WITHIN_LIMIT) ? overLimit : invalid;
  return fail(field, `must be ${issue.message}, ${received}`);
}

const FIRST_ISSUE_ONLY = { abortEarly: true };

/** The result is a copy, with defaults filled in. `root` names an argument other than the job. */
export function parse<Schema extends v.GenericSchema>(
  schema: Schema,
  input: unknown,
  root?: string,
): v.InferOutput<Schema> {
  const result = v.safeParse(schema, input, FIRST_ISSUE_ONLY);
  if (result.success) return result.output;
  throw explain(result.issues[0], root ? [root] : []);
}
