// Copies a job when it is submitted. It may move to a planner after the call has returned, and by
// then the caller may have changed the original.

/** Both are far beyond any valid job. They stop the copying of one that contains itself. */
const MAX_DEPTH = 16;
const MAX_SIZE = 2 ** 23;

/** It also accepts the objects of another realm, such as a test runner's. */
function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return true;
  return Object.getPrototypeOf(prototype) === null && Object.keys(prototype).length === 0;
}

function isLeaf(value: unknown): boolean {
  return typeof value === 'number' || typeof value === 'string';
}

/** A deep copy, unless the job is more than plain data, which would not reach a thread intact. */
export function snapshot<Job>(job: Job): Job | undefined {
  let size = 0;
  let plain = true;

  function copy(value: unknown, depth: number): unknown {
    if (typeof value === 'function' || typeof value === 'symbol') plain = false;
    if (typeof value !== 'object' || value === null) return value;
    const length = Array.isArray(value) ? value.length : 0;
    size += 1 + length;
    plain &&= depth < MAX_DEPTH && size < MAX_SIZE;
    if (!plain) return value;
    if (Array.isArray(value)) {
      const entries: unknown[] = Array.from(value);
      for (let i = 0; i < length; i++) {
        if (!isLeaf(entries[i])) entries[i] = copy(entries[i], depth + 1);
      }
      return entries;
    }
    plain = isPlain(value);
    const fields: Record<string, unknown> = { ...value };
    for (const key in fields) {
      if (!isLeaf(fields[key])) fields[key] = copy(fields[key], depth + 1);
    }
    return fields;
  }

  const copied = copy(job, 0) as Job;
  return plain ? copied : undefined;
}
