// Takes by the adjoint method the Greeks that it serves, and leaves the rest to the other methods.

import { unsupported, type Warning } from '../../../base/errors.js';
import type { Work } from '../../../engines/work.js';
import type { Effort } from '../../../estimators/effort.js';
import type { Plan } from '../../pricing/plan.js';
import type { Selection } from '../choose.js';
import { type Measured, measureGreeks } from '../measure.js';
import type { Greek } from '../report.js';
import { adjointRisks } from './risks.js';

export interface Wanted extends Omit<Selection, 'method'> {
  method: Selection['method'] | 'adjoint';
}

/** What rounding leaves in a sum over many paths and steps, relative to its size. */
const RESOLUTION = 1e-10;

export function fewHits(names: readonly string[]): Warning {
  const listed =
    names.length > 5 ? `${names.length} risks, such as ${names[0]},` : names.join(', ');
  return {
    code: 'few-hits',
    message: `Too few paths felt the move for the error bars of ${listed} to mean much. Use more paths.`,
  };
}

export function* measureWithAdjoints(plan: Plan, effort: Effort, wanted: Wanted): Work<Measured> {
  const { requests, method, named } = wanted;
  if (method !== 'auto' && method !== 'adjoint')
    return yield* measureGreeks(plan, effort, { ...wanted, method });
  const { found, summary } = yield* adjointRisks(plan, effort, requests, method === 'auto');

  const left = requests.filter((_, i) => typeof found[i] === 'string');
  // A list of names may hold some that the method cannot give, as 'all' does, but not only such.
  if (method === 'adjoint' && left.length > 0 && left.length === requests.length) {
    const problem = `"adjoint" cannot give ${left[0].name} here, since ${found[0]}`;
    throw unsupported('method', `${problem}: use "auto"`);
  }
  const rest: Measured =
    summary && left.length === 0
      ? { summary, greeks: {}, samples: new Map() }
      : yield* measureGreeks(plan, effort, { requests: left, method: 'auto', named });
  if (left.length === requests.length) return rest;

  const doubtful: string[] = [];
  const greeks = requests.map(({ name, hidden }, i): [string, Greek] => {
    const risk = found[i];
    if (typeof risk === 'string') return [name, rest.greeks[name]];
    rest.samples.set(name, risk);
    if (risk.fewHits && !hidden) doubtful.push(name);
    const stdError = Math.max(risk.stdError, RESOLUTION * Math.abs(risk.value));
    return [name, { value: risk.value + 0, stdError, method: 'adjoint' }];
  });
  const warnings = rest.summary.warnings.concat(doubtful.length > 0 ? fewHits(doubtful) : []);
  return { ...rest, summary: { ...rest.summary, warnings }, greeks: Object.fromEntries(greeks) };
}
