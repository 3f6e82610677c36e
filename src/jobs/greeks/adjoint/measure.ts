// Takes by the adjoint method the Greeks that it serves, and leaves the rest to the other methods.

import { unsupported } from '../../../base/errors.js';
import type { Work } from '../../../engines/work.js';
import type { Effort } from '../../../estimators/effort.js';
import type { Plan } from '../../pricing/plan.js';
import type { Selection } from '../choose.js';
import type { Doubt } from '../doubts.js';
import { type Measured, measureGreeks } from '../measure.js';
import type { Finding } from '../report.js';
import { adjointRisks, type Found } from './risks.js';

export interface Wanted extends Omit<Selection, 'method'> {
  method: Selection['method'] | 'adjoint';
}

/** What rounding leaves in a sum over many paths and steps, relative to its size. */
const RESOLUTION = 1e-10;

function findingOf({ value, stdError, fewHits, replicates, biases, stepBias }: Found): Finding {
  const doubts: Doubt[] = fewHits ? ['fewHits'] : [];
  if (Number.isNaN(stepBias)) doubts.push('unknownStepBias');
  const bias = stepBias || 0;
  return {
    value: value + 0,
    stdError: Math.max(Math.hypot(stdError, bias), RESOLUTION * Math.abs(value)),
    method: 'adjoint',
    doubts,
    replicates,
    biases,
    otherBias: bias,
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
      ? { summary, findings: new Map() }
      : yield* measureGreeks(plan, effort, { requests: left, method: 'auto', named });
  for (const [i, risk] of found.entries())
    if (typeof risk !== 'string') rest.findings.set(requests[i].name, findingOf(risk));
  return rest;
}
