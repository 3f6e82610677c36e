// The description of each field of a job, from the tables of docs/fields.md.
import { readFileSync } from 'node:fs';

const ROW = /^\| `([\w$*]+)` \|([^|]*)\| (.+) \|\r?$/gm;
const descriptions = new Map();

for (const [, field, of, text] of readFileSync('docs/fields.md', 'utf8').matchAll(ROW)) {
  for (const owner of of.match(/[\w-]+/g) ?? ['']) {
    const key = `${owner}.${field}`;
    if (descriptions.has(key)) throw new Error(`docs/fields.md describes ${key} twice`);
    descriptions.set(key, text);
  }
}

/** `owner` is the `kind` of the object that has the field, or else the field that holds that object. */
export function descriptionOf(owner, field) {
  const keys = [`${owner}.${field}`, `${owner}.*`, `.${field}`];
  return descriptions.get(keys.find((key) => descriptions.has(key)));
}
