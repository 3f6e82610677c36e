// Runs every JavaScript example of the README and the docs against the built package.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, expect, test } from 'vitest';
import { expectEstimate, referencePrices } from './support.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(root, 'docs')).flatMap((name) =>
    name.endsWith('.md') ? `docs/${name}` : [],
  ),
].map((page) => ({ page, text: readFileSync(join(root, page), 'utf8') }));

const examples = pages.flatMap(({ page, text }) =>
  [...text.matchAll(/^```js\n(.*?)^```/gms)].map(([, source], i) => ({
    page,
    number: i + 1,
    source,
  })),
);

// Inside the package, so that 'pathwise' resolves, and apart, since some examples write files.
mkdirSync(join(root, 'build'), { recursive: true });
const cwd = mkdtempSync(join(root, 'build', 'docs-'));
afterAll(() => rmSync(cwd, { recursive: true }));

const run = (...args: string[]) => promisify(execFile)(process.execPath, args, { cwd });

test.each(examples)('example $number of $page runs', async ({ source }) => {
  const { stdout, stderr } = await run('--input-type=module', '--eval', source);
  expect(stderr).toBe('');
  expect(stdout).not.toMatch(/NaN|undefined/);
});

const reference = (id: string): number => referencePrices.find((each) => each.id === id).value;

/** The true prices of the tour's options, in its order. None comes from pathwise. */
const TOUR: [name: string, model: string, truth: number, uncertainty?: number][] = [
  ['European call', 'black-scholes', reference('bs-call-atm')],
  ['Digital call, pays 100', 'black-scholes', reference('mlmc-digital')],
  ['Asian call, daily', 'black-scholes', reference('asian-arith-252-call')],
  // By the reflection principle: C(100) − 0.9^1.5 C(81), where C is the plain call at that spot.
  ['Down-and-out call at 90', 'black-scholes', 8.665472],
  ['Lookback call', 'black-scholes', reference('mlmc-lookback')],
  // By Lewis's Fourier integral, with the Riccati equations solved numerically.
  ['European call', 'heston', 9.87133],
  // The geometric Asian by that integral, 5.79124, plus the difference from the arithmetic one on
  // 200,000 paths of 360 log-Euler steps in NumPy, whose standard error was 0.0005.
  ['Asian call, monthly', 'heston', 5.9195, 0.002],
];

test('the tour prints the true prices, with intervals of at most a cent each way', async () => {
  const { stdout } = await run(join(root, 'examples', 'tour.mjs'));
  const rows = [...stdout.matchAll(/^(.+?) {2,}([a-z-]+) +([\d.]+) +([\d.]+) to ([\d.]+)/gm)];
  expect(rows.map((row) => row.slice(1, 3))).toEqual(TOUR.map((option) => option.slice(0, 2)));
  const lastDigit = 1e-4;
  for (const [i, [, , truth, uncertainty = 0]] of TOUR.entries()) {
    const [value, low, high] = rows[i].slice(3).map(Number);
    const stdError = (high - low) / 2 / 1.96;
    expectEstimate({ value, stdError }, truth, (0.01 + lastDigit) / 1.96, uncertainty + lastDigit);
    expect(Math.abs((low + high) / 2 - value)).toBeLessThan(2 * lastDigit);
  }
});

test.each(pages)('the links of $page lead somewhere', ({ page, text }) => {
  const targets = [...text.matchAll(/\]\((?!https?:)([^)#]+)[^)]*\)/g)].map(([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(root, dirname(page), target)))).toEqual([]);
});
