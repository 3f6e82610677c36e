import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it, vi } from 'vitest';
import { withProgressBar } from '../../src/hosts/cli/terminal.js';
import { capabilities, price, simulate } from '../../src/index.js';
import { bits, printed, stop } from '../queue/support.js';
import { blackScholes, call, heston } from '../support.js';
import { pathwise, startPathwise } from './support.js';

const job = { model: blackScholes, payoff: call, paths: 4096, varianceReduction: 'none' } as const;
const folder = mkdtempSync(join(tmpdir(), 'pathwise-cli-'));
afterAll(() => rmSync(folder, { recursive: true }));

describe('price', () => {
  it('prints the estimate as JSON, from a file as Windows saves it', async () => {
    const file = join(folder, 'windows.json');
    const text = JSON.stringify({ $schema: 'job.schema.json', ...job }, null, 2);
    writeFileSync(file, `\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    const { stdout, stderr, status } = pathwise(['price', file, '--json']);
    expect([status, stderr]).toEqual([0, '']);
    expect(bits(JSON.parse(stdout))).toBe(bits(await price(job)));
  });

  it('prints a table, and warnings apart from it', async () => {
    const odd = { ...job, model: { ...blackScholes, rate: 5 } };
    const { stdout, stderr } = pathwise(['price', '-'], odd);
    expect(Number(stdout.match(/^price +(\S+)$/m)?.[1])).toBeCloseTo((await price(odd)).value, 2);
    expect(stdout).toMatch(/^paths +4,096$/m);
    expect(stderr).toMatch(/^warning \(units\)/);
  });

  it('names the line of a bad field', () => {
    const bad = { ...job, model: { ...heston, rho: -1.2 } };
    const { stdout, stderr, status } = pathwise(['price', '-', '--json'], bad);
    expect([status, stdout]).toEqual([2, '']);
    expect(JSON.parse(stderr).error).toEqual({
      code: 'INVALID_INPUT',
      message: 'standard input, line 10: model.rho must be between -1 and 1, received -1.2',
      path: 'model.rho',
    });
  });

  it('keeps control characters of a file from the terminal', () => {
    const { stderr } = pathwise(['price', '-'], { ...job, '\u001b[2J': 1 });
    expect(stderr).toContain('\ufffd[2J is not a known field');
  });
});

it.each([
  [['--help'], 0, /simulate/],
  [['prize'], 2, /Did you mean price/],
  [['price', 'absent.json'], 2, /absent.json: no such file/],
  [['verify', 'examples/jobs/asian.json'], 0, /engines agree +yes/],
  [['worker', '--redis', 'text'], 2, /must be a URL/],
  [['info'], 0, new RegExp(capabilities().isa)],
])('%j exits with %i', (args, code, output) => {
  const { status, stdout, stderr } = pathwise(args);
  expect(stdout + stderr).toMatch(output);
  expect(status).toBe(code);
});

describe('simulate', () => {
  const paths = { model: heston, maturity: 1, steps: 3, paths: 5 };

  it('writes the very numbers, across chunks', async () => {
    const [heading, ...rows] = pathwise(['simulate', '-'], { ...paths, chunkPaths: 2 })
      .stdout.trim()
      .split('\n');
    const { times, values } = await simulate(paths);
    expect(heading).toBe('path,time,S,v');
    expect(rows.map((row) => row.split(',').map(Number))).toEqual(
      Array.from(values.S, (spot, i) => [Math.floor(i / 4), times[i % 4], spot, values.v[i]]),
    );
  });

  it('stops on Ctrl-C, and leaves the old file', async () => {
    const output = mkdtempSync(join(folder, 'output-'));
    writeFileSync(join(output, 'paths.csv'), 'old');
    const child = startPathwise(['simulate', '-', '-o', join(output, 'paths.csv')]);
    child.stdin?.end(JSON.stringify({ ...paths, paths: 1e10 }));
    await vi.waitUntil(() => readdirSync(output).length === 2, 30_000);
    expect(await stop(child, 'SIGINT')).toBe(130);
    expect(readdirSync(output)).toEqual(['paths.csv']);
    expect(readFileSync(join(output, 'paths.csv'), 'utf8')).toBe('old');
  });

  it('ends quietly when its reader does', async () => {
    const child = startPathwise(['simulate', '-']);
    child.stdin?.end(JSON.stringify({ ...paths, paths: 1e10 }));
    await printed(child, /^path,time/);
    child.stdout?.destroy();
    expect(await once(child, 'exit')).toEqual([0, null]);
  });
});

it('draws a progress bar on a terminal, and wipes it', async () => {
  const written: string[] = [];
  const stderr = { isTTY: true, columns: 60, write: (text: string) => written.push(text) };
  vi.stubEnv('TERM', 'xterm');
  vi.spyOn(process, 'stderr', 'get').mockReturnValue(stderr as never);
  vi.spyOn(performance, 'now').mockReturnValueOnce(0).mockReturnValue(1000);
  await withProgressBar(async (show) => show?.(0.5, 'note'));
  vi.restoreAllMocks();
  expect(written).toEqual([`\r\x1b[K${'█'.repeat(12)}${'░'.repeat(12)}  50%  note`, '\r\x1b[K']);
});
