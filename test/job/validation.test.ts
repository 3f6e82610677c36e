import { expect, test } from 'vitest';
import { price, priceBook, priceSync, verify } from '../../src/index.js';
import { payoffs } from '../pricing/payoffs.js';
import { blackScholes, call, failure, heston } from '../support.js';

const job = { model: heston, payoff: call, paths: 10 };
const model = (change) => ({ ...job, model: { ...heston, ...change } });
const payoff = (change, base = call) => ({ ...job, payoff: { ...base, ...change } });

test.each([
  ['model.rho', model({ rho: -1.2 }), 'model.rho must be between -1 and 1, received -1.2'],
  ['model.spot', model({ spot: Number.NaN }), 'received NaN'],
  ['model.spot', model({ spot: '100' }), 'received "100"'],
  ['model.rate', model({ rate: Number.POSITIVE_INFINITY }), 'finite'],
  ['model.kappa', model({ kappa: undefined }), 'received undefined'],
  ['model.kapa', model({ kapa: 1 }), 'did you mean "kappa"?'],
  ['model.kind', model({ kind: 'hestn' }), 'did you mean "heston"?'],
  ['model', { ...job, model: null }, 'must be an object'],
  ['payoff', { model: heston }, 'is required'],
  ['payoff.maturity', payoff({ maturity: -1 }), 'at least 0'],
  ['payoff.strike', payoff({ strike: -1 }), 'at least 0'],
  ['payoff.type', payoff({ type: 'Call' }), 'one of call, put'],
  ['payoff.fixings', payoff({ fixings: 2.5 }, payoffs.asian), 'whole number'],
  ['payoff.fixings[1]', payoff({ fixings: [0.5, 2] }, payoffs.asian), 'the maturity'],
  ['payoff.fixings', payoff({ fixings: [], pastFixings: [] }, payoffs.asian), 'must hold a time'],
  ['payoff.barrier', payoff({ barrier: 0 }, payoffs.barrier), 'above 0'],
  ['tolerance', { ...job, tolerance: 0.1 }, 'together with paths'],
  ['paths', { ...job, paths: 0 }, 'at least 1'],
  ['seed', { ...job, seed: -1 }, 'non-negative'],
  ['confidence', { ...job, confidence: 95 }, 'below 1'],
  ['path', { ...job, path: 5 }, 'did you mean "paths"?'],
  [
    'varianceReduction.antithetics',
    { ...job, varianceReduction: { antithetics: true } },
    '"antithetic"',
  ],
  ['job', undefined, 'must be an object'],
])('%s is named when it is wrong', async (path, input, words) => {
  const error = await failure(() => priceSync(input));
  expect(error).toMatchObject({ code: 'INVALID_INPUT', path });
  expect(error.message).toContain(words);
  await expect(price(input)).rejects.toMatchObject({ path });
  await expect(verify(input)).rejects.toMatchObject({ path });
});

test.each([
  ['steps', { ...job, steps: 1e12 }],
  ['paths', { ...job, paths: 1e18 }],
  ['payoff.fixings', payoff({ fixings: 1e9 }, payoffs.asian)],
  ['steps', { ...payoff({ fixings: 99_991 }, payoffs.asian), steps: 99_989 }],
])('%s has a limit', async (path, input) => {
  expect(await failure(() => price(input))).toMatchObject({ code: 'LIMIT', path });
});

test('a scheme that does not apply names those that do', async () => {
  const error = await failure(() => price({ ...job, model: blackScholes, scheme: 'qe' }));
  expect(error).toMatchObject({ code: 'UNSUPPORTED', path: 'scheme' });
  expect(error.message).toContain('exact, euler, milstein');
});

test.each([
  ['run.threads', { threads: 0 }],
  ['run.isa', { isa: 'mmx' }],
  ['run.engine', { engine: 'gpu' }],
  ['run.signal', { signal: {} }],
  ['run.thread', { thread: 1 }],
])('%s is checked too', async (path, run) => {
  expect(await failure(() => price(job, run))).toMatchObject({ code: 'INVALID_INPUT', path });
});

test('a book names the payoff at fault', async () => {
  const book = { model: heston, payoffs: [call, { ...call, strike: -5 }] };
  expect((await failure(() => priceBook(book))).path).toBe('payoffs[1].strike');
  expect((await failure(() => priceBook({ ...book, payoffs: [] }))).path).toBe('payoffs');
});

test('a job is read when it is handed over, and never changed', async () => {
  const mine = structuredClone(payoff({ fixings: [1, 0.5] }, payoffs.asian));
  const expected = priceSync(mine).value;
  expect(mine).toEqual(payoff({ fixings: [1, 0.5] }, payoffs.asian));
  const pending = price(mine);
  mine.model.spot = 1;
  mine.payoff.fixings.pop();
  expect((await pending).value).toBe(expected);
});
