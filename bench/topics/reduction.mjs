// By how much each method divides the variance, measured across seeds and not from the error bar.
import { price } from 'pathwise';
import { printTable, ratio } from '../support/measure.mjs';
import { workloads } from '../support/peers.mjs';

const PATHS = 2 ** 18;
const SEEDS = Number(process.env.SEEDS ?? 100);

const CASES = [
  ['european', 'antithetic', { antithetic: true }],
  ['european', 'moment matching', { momentMatching: true }],
  ['european', 'strata', { sampling: 'stratified' }],
  ['european', 'strata, optimal', { sampling: 'stratified', allocation: 'optimal' }],
  ['european', 'auto', 'auto'],
  ['asian', 'geometric control', { controls: ['geometric-asian'] }],
  ['asian', 'Sobol', { sampling: 'sobol' }],
  ['asian', 'auto', 'auto'],
  ['heston-qe', 'conditional', { conditional: true }],
  ['heston-qe', 'Sobol', { sampling: 'sobol' }],
  ['heston-qe', 'auto', 'auto'],
];

const rows = [];
for (const [workload, method, varianceReduction] of CASES) {
  const { model, payoff, steps } = workloads[workload];
  const job = { model, payoff, steps, paths: PATHS };
  // Plain paths are independent, so their own error bar is the exact yardstick.
  const plain = await price({ ...job, varianceReduction: 'none' });
  const runs = [];
  for (let seed = 0; seed < SEEDS; seed++)
    runs.push(await price({ ...job, varianceReduction, seed }));

  const mean = (of) => runs.reduce((sum, run) => sum + of(run), 0) / SEEDS;
  const centre = mean(({ value }) => value);
  const variance = (mean(({ value }) => (value - centre) ** 2) * SEEDS) / (SEEDS - 1);
  rows.push({
    workload,
    method,
    'variance divided by': ratio(plain.stdError ** 2 / variance),
    'by the error bar': ratio(plain.stdError ** 2 / mean(({ stdError }) => stdError ** 2)),
  });
}
printTable(`Variance across ${SEEDS} seeds, at ${PATHS} paths`, rows);
