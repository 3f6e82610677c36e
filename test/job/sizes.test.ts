import fc from 'fast-check';
import { expect, test } from 'vitest';
import { operationsOf } from '../../src/base/pace.js';
import { chooseEngine } from '../../src/engines/choose.js';
import { NANOSECONDS_PER_WORD, nanoseconds } from '../../src/engines/work.js';
import { greeksTask } from '../../src/jobs/greeks/greeks.js';
import { bookTask, priceTask } from '../../src/jobs/pricing/price.js';
import { scenariosTask } from '../../src/jobs/scenarios/scenarios.js';
import { simulationTask } from '../../src/jobs/simulation/simulate.js';
import { payoffs } from '../pricing/payoffs.js';
import { blackScholes, call, failure, heston } from '../support.js';

const indices = [...Array(20).keys()];
const assets = {
  kind: 'multi-black-scholes',
  rate: 0,
  assets: indices.map(() => ({ spot: 100, volatility: 0.2 })),
  correlation: indices.map((i) => indices.map((j) => (i === j ? 1 : 0.5))),
};
const wide = { model: assets, payoff: { ...call, kind: 'basket', of: 'sum' }, steps: 1e5 };
const long = { model: heston, payoff: call, steps: 1e5 };
const asian = { ...payoffs.asian, fixings: 99_999 };
const brief = { maxCoreSeconds: 1 };

test.each([
  ['operations', () => priceTask(wide), 'steps'],
  ['steps and dates', () => priceTask({ ...long, payoff: asian }), 'steps'],
  [
    'a simulation',
    () => simulationTask({ model: assets, maturity: 1, steps: 1e5, paths: 1 }, {}),
    'steps',
  ],
  ['the time of a price', () => priceTask(long, brief), 'run.maxCoreSeconds'],
  ['the time of Greeks', () => greeksTask(long, brief), 'run.maxCoreSeconds'],
  [
    'the time of scenarios',
    () => scenariosTask({ ...long, scenarios: [] }, brief),
    'run.maxCoreSeconds',
  ],
  [
    'the time of a book',
    () => bookTask({ model: heston, payoffs: Array(100).fill(call), paths: 1e9 }, brief),
    'run.maxCoreSeconds',
  ],
  [
    'the time of a long book, which is left unread',
    () => bookTask({ model: heston, payoffs: Array(5000).fill(call), paths: 1e8 }, brief),
    'run.maxCoreSeconds',
  ],
])('too much is refused before the trace: %s', async (_, make, path) => {
  expect(await failure(make)).toMatchObject({ code: 'LIMIT', path });
  expect(operationsOf(() => expect(make).toThrow())).toBeLessThan(5000);
});

test('the sizes never refuse a job that would have fitted in its time', () => {
  const { engine } = chooseEngine({ threads: 1 });
  const jobs = fc.record({
    model: fc.constantFrom(blackScholes, heston, { ...heston, xi: 0 }),
    payoff: fc.constantFrom(...Object.values(payoffs)),
    steps: fc.integer({ min: 1, max: 400 }),
    varianceReduction: fc.constantFrom('none', 'auto', { antithetic: true }),
    paths: fc.constant(2 ** 30),
  });
  const property = fc.property(jobs, (job) => {
    const { work } = priceTask(job);
    // The pilots run, and the job's own batch is only weighed.
    let { program, batch } = work.next().value;
    while (batch.count * batch.replicates < 2 ** 28) {
      ({ program, batch } = work.next(engine.runSync(program, batch)).value);
    }
    const needed = nanoseconds(program, batch) + NANOSECONDS_PER_WORD * program.code.length;
    expect(() => priceTask(job, { maxCoreSeconds: needed / 1e9 })).not.toThrow();
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});
