import { expect, it } from 'vitest';
import { reportOf } from '../../src/hosts/cli/report/report.js';
import { blackScholes, call, failure } from '../support.js';
import { pathwise } from './support.js';

const MARKUP = '</title></pre><script>alert(1)</script><img src=x onerror="alert(1)">&amp;';

const report = (job, sweep?) => reportOf({ name: 'job.json', title: undefined, job }, sweep, {});
const headings = (html: string) => [...html.matchAll(/<h2>(.*?)</g)].map(([, text]) => text);

it('is one page that loads nothing, and where text stays text', () => {
  const payoff = { kind: 'script', maturity: 1, events: [{ at: 1, do: `pay(S) // ${MARKUP}` }] };
  const { stdout: html, status } = pathwise(['report', '-'], {
    title: MARKUP,
    model: blackScholes,
    payoff,
    paths: 2048,
  });
  expect(status).toBe(0);
  expect(html.match(/<svg/g)?.length).toBeGreaterThanOrEqual(6);
  expect(html).not.toMatch(/<(script|img|link|image|a)\b|href=|url\(|@import/);
  expect(html.match(/&#60;script&#62;/g)).toHaveLength(3);
});

it('draws every chart for a plain option, and sweeps the field that is named', async () => {
  const sweep = { field: 'payoff.strike', values: [90, 110] };
  const html = await report({ model: blackScholes, payoff: call, paths: 2048 }, sweep);
  expect(headings(html)).toEqual([
    'Paths',
    'Sampling error',
    'Strong and weak error',
    'Multilevel',
    'Bias of each scheme',
    'Parameter sweep',
    'Job',
  ]);
  expect(html).toContain('Bias against payoff.strike');
  expect(html).not.toMatch(/Not drawn|NaN|undefined/);
});

it('draws what applies to a simulation', async () => {
  const html = await report({ model: blackScholes, maturity: 1, paths: 100 });
  expect(headings(html)).toEqual(['Paths', 'Strong and weak error', 'Job']);
});

it('refuses a sweep of what the job does not hold', async () => {
  for (const field of ['model.xi', 'model.kind', 'model.__proto__.x', 'paths']) {
    const job = { model: blackScholes, payoff: call, paths: 2048 };
    expect((await failure(() => report(job, { field, values: [1] }))).path).toBe('options.sweep');
  }
});
