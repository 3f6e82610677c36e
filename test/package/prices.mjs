// node prices.mjs FILE
// Writes what this runtime gets from the installed package. Wine loses a standard output that is a pipe.
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { capabilities, greeks, price, priceSync } from 'pathwise';

const market = { spot: 100, rate: 0.05 };
const blackScholes = { kind: 'black-scholes', ...market, volatility: 0.2 };
const heston = { kind: 'heston', ...market, v0: 0.04, kappa: 1.5, theta: 0.04, xi: 0.6, rho: -0.7 };
const merton = {
  ...blackScholes,
  kind: 'merton',
  jumps: { intensity: 1, mean: -0.1, volatility: 0.2 },
};
const terms = { type: 'call', strike: 100, maturity: 1 };
const call = { kind: 'european', ...terms };
const asian = { kind: 'asian', ...terms, average: 'arithmetic', fixings: 12 };
const american = { kind: 'american', ...terms, type: 'put', exercises: 4 };
const script = { kind: 'script', maturity: 1, events: [{ at: [1], do: 'pay(max(S - 100, 0))' }] };

const plain = { paths: 8192, steps: 12, seed: 1, varianceReduction: 'none' };
const jobs = [
  { model: heston, payoff: call },
  { model: merton, payoff: call },
  { model: blackScholes, payoff: asian, varianceReduction: { sampling: 'sobol' } },
  { model: blackScholes, payoff: american },
  { model: blackScholes, payoff: script },
].map((job) => ({ ...plain, ...job }));

const run = { engine: 'native', threads: 2 };
const estimates = await Promise.all(jobs.map((job) => price(job, run)));
estimates.push(priceSync(jobs[0], run));
estimates.push((await greeks({ ...jobs[0], greeks: ['delta'] }, run)).greeks.delta);

const signal = AbortSignal.timeout(50);
const aborted = await price({ ...jobs[0], paths: 1e11 }, { ...run, signal }).catch(
  ({ name }) => name,
);

// Each prebuild unwinds C++ exceptions with a library of its own.
const { cache } = createRequire(import.meta.url);
const file = Object.keys(cache).find((path) => path.endsWith('pathwise.node'));
let thrown;
try {
  cache[file].exports.runSync();
} catch (error) {
  thrown = error.message;
}

const results = {
  estimates: estimates.map((each) => [each.value, each.stdError]),
  aborted,
  thrown,
};
const folder = file.split(/[\\/]/).at(-2);
writeFileSync(process.argv[2], JSON.stringify({ folder, isa: capabilities().isa, results }));
