import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { smileChart, toSvg } from '../../src/hosts/charts/index.js';
import { analytic, calibrate } from '../../src/index.js';
import { expectClose } from '../analytic/support.js';
import { chainOf, heston, outOfTheMoney, volatilitiesOf } from '../calibration/support.js';
import { pathwise } from './support.js';

const folder = mkdtempSync(join(tmpdir(), 'pathwise-'));
afterAll(() => rmSync(folder, { recursive: true }));

const EXPIRIES = { 1: '2027-01-01', 2: '2028-01-01' };
const quotes = chainOf(volatilitiesOf(heston, [1, 2]));
const lines = quotes.map(({ maturity, strike, type, bid, ask }) => [
  EXPIRIES[maturity],
  strike,
  type,
  bid,
  ask,
]);
const chain = join(folder, 'chain.csv');
writeFileSync(
  chain,
  ['expiry,strike,type,bid,ask', ...lines, '2027-01-01,=1+1\x1b[2J,call,1,2'].join('\n'),
);
const fitting = ['calibrate', chain, '--model', 'heston', '--today', '2026-01-01'];

it('fits a chain, writes the model, and shows text from the file as text', () => {
  const output = join(folder, 'model.json');
  const { status, stdout } = pathwise([...fitting, '-o', output]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^all +18 +0\.00 +0\.00 +100%$/m);
  expect(stdout).not.toContain('\x1b');
  expectClose(JSON.parse(readFileSync(output, 'utf8')).xi, heston.xi, 1e-4);
});

it('prints JSON, and writes a line of CSV for each quote', () => {
  const output = join(folder, 'rows.csv');
  const { rows, skipped, unread } = JSON.parse(
    pathwise([...fitting, '--json', '-o', output]).stdout,
  );
  expect([rows.length, skipped.length, unread.length]).toEqual([18, 18, 1]);
  expect(readFileSync(output, 'utf8').trim().split('\n')).toHaveLength(1 + quotes.length);
});

it('names the flag that a chain needs', () => {
  const { status, stderr } = pathwise(fitting.slice(0, -2));
  expect([status, stderr]).toEqual([2, expect.stringContaining('--today')]);
});

it('reads the chain that a job file names, beside that file', () => {
  const payoff = outOfTheMoney(90, 1);
  const job = {
    today: '2026-01-01',
    model: { kind: 'heston', quotes: 'chain.csv' },
    payoff,
    paths: 2 ** 14,
  };
  writeFileSync(join(folder, 'job.json'), JSON.stringify(job));
  const { value, stdError } = JSON.parse(
    pathwise(['price', join(folder, 'job.json'), '--json']).stdout,
  );
  expect(stdError).toBeLessThan(0.03);
  expectClose(value, analytic({ model: heston, payoff }), 0.003, 4.5 * stdError);
});

it('draws a panel for each maturity', async () => {
  const svg = await toSvg(smileChart(await calibrate({ model: { kind: 'heston', quotes } })));
  for (const text of ['1 year<', '2 years<', '18 of 18 inside']) expect(svg).toContain(text);
});
