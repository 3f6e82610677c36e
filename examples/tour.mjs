// What `npm start` runs: a few options, each priced to within a cent of its true value.
import { analytic, capabilities, price } from 'pathwise';

const flat = { kind: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2 };
const smile = {
  kind: 'heston',
  spot: 100,
  rate: 0.05,
  v0: 0.04,
  kappa: 1.5,
  theta: 0.04,
  xi: 0.6,
  rho: -0.7,
};
const call = { type: 'call', strike: 100, maturity: 1 };
const european = { kind: 'european', ...call };
const asian = { kind: 'asian', ...call, average: 'arithmetic', fixings: 252 };

const options = [
  ['European call', flat, european],
  ['Digital call, pays 100', flat, { kind: 'digital', ...call, pays: 'cash', cash: 100 }],
  ['Asian call, daily', flat, asian],
  [
    'Down-and-out call at 90',
    flat,
    { kind: 'barrier', ...call, barrier: 90, knock: 'down-out', monitoring: 'continuous' },
  ],
  [
    'Lookback call',
    flat,
    { kind: 'lookback', ...call, strike: 'floating', monitoring: 'continuous' },
  ],
  ['European call', smile, european],
  ['Asian call, monthly', smile, { ...asian, fixings: 12 }],
];

function closedForm(job) {
  try {
    return analytic(job).toFixed(4);
  } catch (error) {
    if (error.code === 'UNSUPPORTED') return 'none';
    throw error;
  }
}

const rows = [['Option', 'Model', 'Price', '95% interval', 'Closed form', 'Paths', 'Time']];
const warned = new Set();
for (const [name, model, payoff] of options) {
  const { value, interval, paths, elapsedMs, warnings } = await price({
    model,
    payoff,
    tolerance: 0.01,
  });
  const range = interval.map((end) => end.toFixed(4)).join(' to ');
  const effort = [paths.toLocaleString('en-US'), `${elapsedMs.toFixed(1)} ms`];
  rows.push([name, model.kind, value.toFixed(4), range, closedForm({ model, payoff }), ...effort]);
  for (const { message } of warnings) warned.add(message);
}

const { native, isa, threads } = capabilities();
console.log(
  native ? `pathwise on ${isa}, with ${threads} threads\n` : 'pathwise on its reference engine\n',
);
const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
for (const row of rows) {
  console.log(
    row.map((cell, i) => (i < 2 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]))).join('  '),
  );
}
for (const message of warned) console.warn(`\n${message}`);
