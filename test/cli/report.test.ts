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
  expect(html.match(/<svg/g)?.length).toBeGreaterThanOrEqual(4);
  expect(html).not.toMatch(/<(script|img|link|image|a)\b|href=|url\(|@import/);
  expect(html.match(/&#60;script&#62;/g)).toHaveLength(4);
});

it('studies no scheme that is exact, but sweeps the field that is named', async () => {
  const sweep = { field: 'payoff.strike', values: [90, 110] };
  const html = await report({ model: blackScholes, payoff: call, paths: 2048 }, sweep);
  expect(headings(html)).toEqual([
    'Paths',
    'Greeks',
    'Spot ladder',
    'Sampling error',
    'Parameter sweep',
    'Job',
  ]);
  expect(html).toContain('Bias against payoff.strike');
  expect(html).not.toMatch(/Not drawn|NaN|undefined/);
});

it('studies a scheme that has a bias', async () => {
  const html = await report({ model: blackScholes, payoff: call, paths: 2048, scheme: 'euler' });
  expect(headings(html)).toEqual(
    expect.arrayContaining(['Strong and weak error', 'Bias of each scheme', 'Parameter sweep']),
  );
});

it('shows a dated note by the names of its assets', async () => {
  const surface = {
    times: [0, 1],
    spots: [80, 120],
    volatilities: [
      [0.3, 0.2],
      [0.3, 0.2],
    ],
  };
  const assets = [
    { name: 'NORTH', model: blackScholes },
    { name: 'EAST', model: { kind: 'local-volatility', spot: 100, rate: 0.05, surface } },
  ];
  const at = { from: '2027-02-04', to: '2028-01-04', every: '1M' };
  const html = await report({
    today: '2027-01-04',
    model: {
      kind: 'multi-asset',
      rate: 0.05,
      assets,
      correlation: [
        [1, 0.5],
        [0.5, 1],
      ],
    },
    payoff: {
      kind: 'script',
      maturity: at.to,
      events: [{ at, do: 'if (min(NORTH, EAST) > 90) pay(1)' }],
    },
    paths: 2048,
  });
  expect(headings(html).join()).toBe(
    'Assets,Paths,Cash flows,Greeks,Vega by knot,Spot ladder,Sampling error,Job',
  );
  for (const text of ['Performance of NORTH', 'delta EAST', 'Vega of EAST', '<th>2027-03-04</th>'])
    expect(html).toContain(text);
  expect(html).not.toMatch(/Not drawn|NaN|undefined|Vega of NORTH/);
});

it('draws what applies to a simulation', async () => {
  const html = await report({ model: blackScholes, maturity: 1, paths: 100, scheme: 'euler' });
  expect(headings(html)).toEqual(['Paths', 'Strong and weak error', 'Job']);
});

it('refuses a sweep of what the job does not hold', async () => {
  for (const field of ['model.xi', 'model.kind', 'model.__proto__.x', 'paths']) {
    const job = { model: blackScholes, payoff: call, paths: 2048 };
    expect((await failure(() => report(job, { field, values: [1] }))).path).toBe('options.sweep');
  }
});
