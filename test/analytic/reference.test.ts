import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { expectClose, value } from './support.js';

const { cases } = JSON.parse(readFileSync(new URL('../data/prices.json', import.meta.url), 'utf8'));

function hasFormula({ model, payoff }): boolean {
  if (payoff.kind === 'european' || payoff.kind === 'digital') return true;
  if (payoff.kind === 'spread') return payoff.strike === 0;
  return (
    model.kind === 'black-scholes' &&
    (payoff.average === 'geometric' || payoff.monitoring === 'continuous')
  );
}

test.each(cases.filter(hasFormula))('$id matches its reference value', (reference) => {
  expectClose(value(reference.model, reference.payoff), reference.value, 1e-10);
});

test('every other reference case steps aside', () => {
  const others = cases.filter((reference) => !hasFormula(reference));
  expect(others.length).toBeGreaterThan(40);
  for (const { id, model, payoff } of others) expect(value(model, payoff), id).toBeUndefined();
});
