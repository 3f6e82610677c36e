import { expect, it } from 'vitest';
import * as built from '../../dist/index.js';
import { analytic, calibrate, moments, priceSync, simulate } from '../../src/index.js';
import { heston, market, messages, outOfTheMoney, volatilitiesOf } from './support.js';

const quotes = volatilitiesOf(heston);
const quoted = { kind: 'heston', ...market, quotes } as const;
const settings = { payoff: outOfTheMoney(100, 1), paths: 512, steps: 8 };

it('fits a model with quotes in any job, as calibrate does', async () => {
  const { model } = await calibrate({ model: quoted });
  expect(analytic({ ...settings, model: quoted })).toBe(analytic({ ...settings, model }));
  expect(moments(quoted, 1)).toEqual(moments(model, 1));
  const { value } = priceSync({ ...settings, model });
  expect(priceSync({ ...settings, model: quoted }).value).toBe(value);
  expect((await built.price({ ...settings, model: quoted })).value).toBe(value);
});

it('passes the warnings of a fit on', async () => {
  const model = { ...quoted, rho: 0.5 };
  expect(messages(priceSync({ ...settings, model }))).toMatch(/model.rho held/);
  expect(messages(await simulate({ model, maturity: 1, paths: 1 }))).toMatch(/model.rho held/);
});

it('fits each asset of several, and names it in an error', async () => {
  const plain = { name: 'A', model: { kind: 'black-scholes', ...market, volatility: 0.2 } };
  const jobWith = (model) => ({
    ...settings,
    payoff: { kind: 'spread', type: 'call', strike: 0, maturity: 1 },
    model: {
      kind: 'multi-asset',
      rate: 0.04,
      correlation: [
        [1, 0.5],
        [0.5, 1],
      ],
      assets: [plain, { name: 'B', model }],
    },
  });
  const { model } = await calibrate({ model: quoted });
  expect(priceSync(jobWith(quoted)).value).toBe(priceSync(jobWith(model)).value);
  expect(() => priceSync(jobWith({ ...quoted, quotes: [{ ...quotes[0], strike: -1 }] }))).toThrow(
    'model.assets[1].model.quotes[0].strike',
  );
});

it('leaves the event loop free, and can be aborted', async () => {
  const controller = new AbortController();
  const model = { ...quoted, kind: 'local-volatility' } as const;
  const pending = built.calibrate({ model }, { signal: controller.signal });
  setTimeout(() => controller.abort(new Error('enough')), 1);
  await expect(pending).rejects.toThrow('enough');
});
