// A small run of the `fresh` benchmark: the first jobs of every family.
import { expect, test } from 'vitest';
import { families, freshCase } from '../../bench/support/fresh.mjs';
import { judge, unwarned } from '../../bench/support/judge.mjs';
import * as pathwise from '../../src/index.js';

const JOBS = 4;

/** A tolerance can take seconds under a stepped scheme. */
function quick(job) {
  const costly = job.model.kind !== 'black-scholes' && job.model.kind !== 'multi-black-scholes';
  return costly ? { ...job, tolerance: undefined, relativeTolerance: undefined, paths: 4096 } : job;
}

test('fresh jobs are covered, or warn', async () => {
  const outcomes = [];
  for (const family of Object.keys(families)) {
    for (let index = 0; index < JOBS; index++) {
      const { job, others, ...rest } = freshCase(pathwise, family, index);
      const legs = others.map(([weight, other]) => [weight, quick(other)]);
      outcomes.push(await judge(pathwise, { ...rest, job: quick(job), others: legs }));
    }
  }
  expect(outcomes.filter(({ error }) => error).map(({ id }) => id)).toEqual([]);
  expect(unwarned(outcomes).filter(({ miss }) => miss > 3)).toEqual([]);
  expect(outcomes.filter(({ codes }) => codes[0]).length).toBeLessThan(0.15 * outcomes.length);

  const prices = unwarned(outcomes, 'price');
  const least = 0.95 * prices.length - 4.5 * Math.sqrt(0.95 * 0.05 * prices.length);
  expect(prices.filter(({ miss }) => miss <= 1).length).toBeGreaterThan(least);
}, 120_000);
