import fc from 'fast-check';
import { expect, test } from 'vitest';
import { operationsOf } from '../../src/base/pace.js';
import { chooseEngine } from '../../src/engines/choose.js';
import { NANOSECONDS_PER_WORD, nanoseconds } from '../../src/engines/work.js';
import { boundsTask } from '../../src/jobs/bounds.js';
import { greeksTask } from '../../src/jobs/greeks/greeks.js';
import { jobSchema } from '../../src/jobs/job.js';
import { multilevelTask } from '../../src/jobs/multilevel.js';
import { bookOf } from '../../src/jobs/pricing/book.js';
import { bookTask, priceTask } from '../../src/jobs/pricing/price.js';
import { readJob } from '../../src/jobs/read.js';
import { scenariosTask } from '../../src/jobs/scenarios/scenarios.js';
import { simulationTask } from '../../src/jobs/simulation/simulate.js';
import { outlineOf } from '../../src/payoffs/outline.js';
import { payoffs } from '../pricing/payoffs.js';
import { blackScholes, call, failure, heston } from '../support.js';
import { models } from './samples.js';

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
const daily = { ...payoffs.asian, fixings: 252 };
const today = '2027-01-04';
const year = { from: today, to: '2028-01-04', every: 'business-day', calendar: 'NYSE' };
const dated = { ...daily, fixings: year, maturity: year.to };
const put = { ...call, kind: 'american', type: 'put', exercises: 5000 };
const script = { kind: 'script', maturity: 1, events: [{ at: 50_000, do: 'pay(S[3])' }] };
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
  [
    'the dates of a book',
    () => bookTask({ model: heston, payoffs: Array(5000).fill(daily) }),
    'payoffs',
  ],
  [
    'the business days of a book',
    () => greeksTask({ today, model: heston, payoffs: Array(5000).fill(dated) }),
    'payoffs',
  ],
  ['exercise dates', () => priceTask({ model: heston, payoff: put }, brief), 'run.maxCoreSeconds'],
  ['the dates of bounds', () => boundsTask({ model: heston, payoff: put }), 'payoff.exercises'],
  ['a long script', () => priceTask({ model: assets, payoff: script }), 'steps'],
  ['levels', () => multilevelTask({ model: assets, payoff: asian, rmse: 1 }), 'steps'],
  [
    'the default steps',
    () => priceTask({ model: heston, payoff: { ...call, maturity: 30 }, paths: 1e8 }, brief),
    'run.maxCoreSeconds',
  ],
  [
    'a model that is still to be fitted',
    () => priceTask({ model: { kind: 'heston', quotes: [] }, payoff: daily, paths: 1e9 }, brief),
    'run.maxCoreSeconds',
  ],
])('too much is refused before the trace: %s', async (_, make, path) => {
  expect(await failure(make)).toMatchObject({ code: 'LIMIT', path });
  expect(operationsOf(() => expect(make).toThrow())).toBeLessThan(5000);
});

test('the sizes never refuse a job that would have fitted in its time', () => {
  const { engine } = chooseEngine({ threads: 1 });
  const shapes = [
    ...Object.values(payoffs),
    { ...call, quantity: 0 },
    { ...script, events: [{ at: 2000, do: 'pay(1)' }] },
    { ...daily, fixings: [0.01] },
    { ...daily, fixings: 1100 },
    { ...script, events: [{ at: 50, do: 'pay(S)' }] },
  ];
  const several = { model: assets, payoff: { ...script, events: [{ at: 50, do: 'pay(S[0])' }] } };
  const { 'multi-asset': _, 'multi-black-scholes': __, ...single } = models;
  const terms = fc.record({
    model: fc.constantFrom(...Object.values(single), { ...heston, xi: 0 }),
    payoff: fc.constantFrom(...shapes),
  });
  const settings = fc.record({
    steps: fc.option(fc.integer({ min: 1, max: 400 }), { nil: undefined, freq: 3 }),
    varianceReduction: fc.constantFrom('none', 'auto', { antithetic: true }),
    paths: fc.constant(2 ** 30),
  });
  const property = fc.property(terms, settings, (first, second) => {
    const job = { ...first, ...second };
    fc.pre(
      'spot' in job.model ||
        (job.payoff.average !== 'geometric' && !job.payoff.events) ||
        job.model === assets,
    );
    const { work } = priceTask(job);
    // The pilots run, and the job's own batch is only weighed.
    let { program, batch } = work.next().value;
    while (batch.count * batch.replicates < 2 ** 28) {
      ({ program, batch } = work.next(engine.runSync(program, batch)).value);
    }
    const needed = nanoseconds(program, batch) + NANOSECONDS_PER_WORD * program.code.length;
    expect(() => priceTask(job, { maxCoreSeconds: needed / 1e9 })).not.toThrow();
  });
  const examples = [[several, { steps: 100, paths: 2 ** 30 }]];
  fc.assert(property, { seed: 1, numRuns: 60, examples });
});

test('a simulation is not charged for the steps after its last time', () => {
  const job = { model: heston, maturity: 1, steps: 5000, paths: 1e6 };
  expect(() => simulationTask({ ...job, at: [0.001] }, brief)).not.toThrow();
  expect(() => simulationTask({ ...job, at: 1 }, brief)).toThrow('maxCoreSeconds');
});

test('a tolerance that its first round meets is not refused', () => {
  const { engine } = chooseEngine({ threads: 1 });
  for (const varianceReduction of ['none', 'auto']) {
    const job = { model: heston, payoff: daily, steps: 252, tolerance: 10, varianceReduction };
    const { work } = priceTask(job);
    let needed = 0;
    for (let step = work.next(); !step.done; ) {
      const { program, batch } = step.value;
      needed += nanoseconds(program, batch) + NANOSECONDS_PER_WORD * program.code.length;
      step = work.next(engine.runSync(program, batch));
    }
    expect(() => priceTask(job, { maxCoreSeconds: needed / 1e9 })).not.toThrow();
  }
});

test('the outline of a payoff never has more dates than its contract', () => {
  const day = fc.integer({ min: 0, max: 900 }).map((days) => {
    return new Date(Date.parse(today) + days * 864e5).toISOString().slice(0, 10);
  });
  const rule = fc.tuple(day, day, fc.constantFrom('NYSE', 'TARGET')).map(([a, b, calendar]) => {
    const [from, to] = [a, b].sort();
    return { ...year, from, to, calendar };
  });
  const schedule = fc.oneof(
    fc.integer({ min: 1, max: 300 }),
    fc.array(fc.constantFrom(0, 0.5, 1, 1 + 1e-15, 2), { minLength: 1 }),
    fc.array(day, { minLength: 1 }),
    rule.filter(({ from, to }) => Date.parse(to) - Date.parse(from) > 5 * 864e5),
  );
  const shapes = fc.constantFrom(
    (fixings) => ({ ...daily, fixings }),
    (monitoring) => ({ ...payoffs.barrier, monitoring }),
    (exercises) => ({ ...put, exercises }),
    (exercises) => ({ ...put, type: 'call', exercises }),
    (at) => ({ ...script, events: [{ at, do: 'pay(S)' }] }),
  );
  const carry = fc.constantFrom(-0.01, 0, 0.02);
  const property = fc.property(schedule, shapes, carry, carry, (dates, shape, rate, dividend) => {
    const payoff = { ...shape(dates), maturity: 3 };
    const job = { today, model: { ...blackScholes, rate, dividend }, payoff };
    const { contract } = bookOf(readJob(jobSchema, job)).positions[0];
    const outline = outlineOf([payoff], job);
    expect(outline.dates).toBeLessThanOrEqual(contract.dates.length);
    expect(outline.mostDates).toBeLessThanOrEqual(new Set(contract.dates).size);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
