// How long the host waits while eight huge jobs run. Each wait should be under 50 ms.
import { readFile } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { capabilities, price } from 'pathwise';
import { printTable } from '../support/measure.mjs';

const ROUNDS = 5;
const PROBES_A_ROUND = 4;

const market = { spot: 100, rate: 0.05 };
const payoff = { kind: 'european', type: 'call', strike: 100, maturity: 1 };
const huge = {
  model: { kind: 'heston', ...market, v0: 0.04, kappa: 1.5, theta: 0.04, xi: 0.6, rho: -0.7 },
  payoff,
  steps: 252,
  paths: 1e10,
};
const small = {
  model: { kind: 'black-scholes', ...market, volatility: 0.2 },
  payoff,
  paths: 10_000,
};

async function measure(engine) {
  const waits = {};
  const time = async (name, call) => {
    const started = performance.now();
    await call();
    waits[name] = [...(waits[name] ?? []), performance.now() - started];
  };

  await price(small, { engine });
  for (let round = 0; round < ROUNDS; round++) {
    const controller = new AbortController();
    const run = { engine, signal: controller.signal };
    const jobs = Promise.allSettled(Array.from({ length: 8 }, () => price(huge, run)));
    for (const end = performance.now() + 300; performance.now() < end; ) {
      await time('1 ms timer, as the jobs start', () => setTimeout(1));
    }
    for (let probe = 0; probe < PROBES_A_ROUND; probe++) {
      await time('1 ms timer', () => setTimeout(1));
      await time('file read', () => readFile(new URL(import.meta.url)));
      await time('job of 10,000 paths', () => price(small, { engine }));
    }
    await time('abort of all eight', () => {
      controller.abort();
      return jobs;
    });
  }
  return Object.entries(waits).map(([wait, times]) => ({
    engine,
    wait,
    'median ms': times.toSorted((a, b) => a - b)[times.length >> 1],
    'worst ms': Math.max(...times),
  }));
}

const rows = capabilities().native ? await measure('native') : [];
printTable('Beside eight huge Heston jobs', [...rows, ...(await measure('reference'))]);
