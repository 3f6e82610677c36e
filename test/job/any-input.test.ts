// Whatever a job holds, the answer is a finite estimate or a PathwiseError.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PathwiseError, priceSync } from '../../src/index.js';
import { models, payoffs } from './samples.js';

const RUNS = Number(process.env.RUNS ?? 1500);
const SEED = Number(process.env.SEED ?? 1);

const validJobs = fc.record(
  {
    model: fc.constantFrom(...Object.values(models)),
    payoff: fc.constantFrom(...Object.values(payoffs)),
    paths: fc.constantFrom(1, 50, 2048),
    steps: fc.constantFrom(1, 3),
    varianceReduction: fc.constantFrom(
      'auto',
      'none',
      { importance: true, antithetic: true, controls: ['black-scholes'] },
      { sampling: 'stratified', allocation: 'optimal', conditional: true },
      { momentMatching: true, controls: ['underlying'] },
    ),
  },
  { noNullPrototype: true },
);

function fieldsOf(value) {
  if (typeof value !== 'object' || value === null) return [];
  return Object.keys(value).flatMap((key) => [{ holder: value, key }, ...fieldsOf(value[key])]);
}

function outcomeOf(job) {
  try {
    const estimate = priceSync(job, { threads: 1, maxCoreSeconds: 0.05 });
    expect(JSON.parse(JSON.stringify(estimate))).toEqual(estimate);
    expect(estimate.interval[0]).toBeLessThanOrEqual(estimate.interval[1]);
    return 'priced';
  } catch (error) {
    if (!(error instanceof PathwiseError)) throw error;
    if (error.code === 'INVALID_INPUT') expect(error.message.startsWith(error.path)).toBe(true);
    return 'refused';
  }
}

/** How many of the changed jobs were priced, and how many refused. */
function withChanges(values, applies) {
  const counts = { priced: 0, refused: 0 };
  const changes = fc.array(fc.tuple(fc.noBias(fc.nat()), values), { minLength: 1, maxLength: 2 });
  const property = fc.property(validJobs, changes, (valid, picks) => {
    const job = structuredClone(valid);
    const fields = fieldsOf(job).filter(({ holder, key }) => applies(holder[key]));
    for (const [pick, value] of picks) {
      const { holder, key } = fields[pick % fields.length];
      holder[key] = value;
    }
    counts[outcomeOf(job)]++;
  });
  fc.assert(property, { seed: SEED, numRuns: RUNS });
  return counts;
}

test('numbers of any size', () => {
  const sizes = [
    0, -0, 5e-324, 1e-300, 1e-16, 1e-8, 0.5, 1, -1, 30, 1e3, 1e8, 1e160, 1.7e308, -1e3, -1e308,
  ];
  const { priced } = withChanges(fc.constantFrom(...sizes), (value) => typeof value === 'number');
  expect(priced).toBeGreaterThan(RUNS / 5);
});

test('values of any type', () => {
  const anything = fc.anything({
    maxDepth: 2,
    withBigInt: true,
    withTypedArray: true,
    withSparseArray: true,
    withDate: true,
    withMap: true,
  });
  expect(withChanges(anything, () => true).refused).toBeGreaterThan(RUNS / 2);
});
