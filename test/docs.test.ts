// Runs every JavaScript example of the README and the docs against the built package.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, expect, test } from 'vitest';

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

test('the tour prints a price within each interval', async () => {
  const { stdout } = await run(join(root, 'examples', 'tour.mjs'));
  const rows = [...stdout.matchAll(/([\d.]+) +([\d.]+) to ([\d.]+)/g)].map((row) =>
    row.slice(1).map(Number),
  );
  expect(rows.length).toBeGreaterThan(5);
  for (const [value, low, high] of rows) expect(low <= value && value <= high).toBe(true);
});

test.each(pages)('the links of $page lead somewhere', ({ page, text }) => {
  const targets = [...text.matchAll(/\]\((?!https?:)([^)#]+)[^)]*\)/g)].map(([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(root, dirname(page), target)))).toEqual([]);
});
