// Job files as each release accepted them. Add to the folder, and never edit what is there.
import { readdirSync, readFileSync } from 'node:fs';
import * as v from 'valibot';
import { expect, it } from 'vitest';
import { parseDated } from '../../src/base/dates/fields.js';
import { withJobFile } from '../../src/hosts/cli/job-file.js';
import { shapes } from '../../src/hosts/cli/job-schema.js';
import { priced } from '../../src/hosts/cli/priced.js';
import * as library from '../../src/index.js';
import { root } from './support.js';

const STORED = `${root}test/cli/stored/`;
/** The price and standard error that the release gave. */
const PRICES = {
  '0.1.0-american.json': [6.4716, 0.005],
  '0.1.0-basket.json': [7.3304, 0.0045],
  '0.1.0-book.json': [16.87, 0.11],
  '0.1.0-greeks.json': [10.59, 0.049],
  '0.1.0-multilevel.json': [10.41, 0.068],
  '0.2.0-barrier-script.json': [26999, 110],
  '0.2.0-history.json': [59575, 9.8],
  '0.2.0-mixture.json': [0.9429, 0.0004],
  '0.2.0-book-adjoint.json': [4.4105, 0.01],
  '0.2.0-multi-asset.json': [84.865, 0.012],
  '0.2.0-path-controls.json': [5.9177, 0.0013],
  '0.2.0-preintegration.json': [6.15606, 0.00003],
  '0.2.0-quotes.json': [2.5781, 0.0014],
  '0.2.0-right.json': [10.186, 0.008],
  '0.2.0-scenarios.json': [10.45, 0.23],
  '0.2.0-single.json': [10.45, 0.058],
};

const read = (path: string) => JSON.parse(readFileSync(path, 'utf8'));

it.each(readdirSync(STORED))('%s still opens, and means the same', async (name) => {
  const { signal } = new AbortController();
  const { total } = await withJobFile(STORED + name, signal, ({ job }) => priced(library, job, {}));
  const [value, stdError] = PRICES[name];
  expect(Math.abs(total.value - value)).toBeLessThan(4.5 * Math.hypot(stdError, total.stdError));
  expect(total.stdError).toBeLessThan(5 * stdError);
});

it('gives every risk of the stored book by adjoints', async () => {
  const { title: _title, ...job } = read(`${STORED}0.2.0-book-adjoint.json`);
  const { value, stdError, method } = (await library.greeks(job)).greeks['model.spot'];
  expect(method).toBe('adjoint');
  // N(d1) of the long call, less that of the short one.
  expect(Math.abs(value - 0.187183)).toBeLessThan(4.5 * stdError);
  expect(stdError).toBeLessThan(0.005);
});

it('has a shape for every stored file and example', () => {
  for (const folder of [STORED, `${root}examples/jobs/`]) {
    for (const name of readdirSync(folder))
      expect(() => parseDated(v.union(shapes), read(folder + name)), name).not.toThrow();
  }
});
