import { expect, test } from 'vitest';
import { analytic } from '../../src/jobs/analytic.js';
import { referencePrices as cases } from '../support.js';
import { expectClose, value } from './support.js';

function hasFormula({ model, payoff }): boolean {
  if (payoff.kind === 'european' || payoff.kind === 'digital') return true;
  if (payoff.kind === 'spread') return payoff.strike === 0;
  return (
    model.kind === 'black-scholes' &&
    (payoff.average === 'geometric' || payoff.monitoring === 'continuous')
  );
}

test.each(cases.filter(hasFormula))('$id matches its reference value', (reference) => {
  expectClose(
    analytic({ model: reference.model, payoff: reference.payoff }),
    reference.value,
    1e-10,
  );
});

test('every other reference case steps aside', () => {
  const others = cases.filter((reference) => !hasFormula(reference));
  expect(others.length).toBeGreaterThan(40);
  for (const { id, model, payoff } of others) expect(value(model, payoff), id).toBeUndefined();
});
