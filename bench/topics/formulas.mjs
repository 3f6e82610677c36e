// Closed forms against QuantLib's, on random jobs. Ours include checking the job.
import { analytic, analyticGreeks } from 'pathwise';
import { printTable, ratio, secondsSync } from '../support/measure.mjs';
import { python } from '../support/peers.mjs';
import { randomHeston, uniforms } from '../support/smiles.mjs';

const uniform = uniforms(1);
const market = () => ({ spot: 100, rate: uniform(0, 0.1), dividend: uniform(0, 0.05) });
const lognormal = () => ({ kind: 'black-scholes', ...market(), volatility: uniform(0.1, 0.6) });
const jumps = () => ({
  intensity: uniform(0.1, 2),
  mean: uniform(-0.3, 0.1),
  volatility: uniform(0.05, 0.3),
});

const CASES = [
  ['Black-Scholes Greeks', analyticGreeks, 'european', lognormal],
  ['Heston', analytic, 'european', () => randomHeston(uniform)],
  [
    'Bates',
    analytic,
    'european',
    () => ({ ...randomHeston(uniform), kind: 'bates', jumps: jumps() }),
  ],
  ['American', analytic, 'american', lognormal],
];

const rows = CASES.map(([formula, call, kind, modelOf]) => {
  const jobs = Array.from({ length: 100 }, (_, i) => {
    const maturity = Math.round(uniform(30, 1100)) / 365;
    return {
      model: modelOf(),
      payoff: { kind, type: i % 2 ? 'call' : 'put', strike: uniform(75, 130), maturity },
    };
  });
  const ours = secondsSync(() => jobs.map((job) => call(job))) / jobs.length;
  const greeks = call === analyticGreeks;
  const [peer] = python('topics/calibration.py', 'formulas', JSON.stringify({ jobs, greeks }));
  if (!peer) return { formula, µs: 1e6 * ours };
  return {
    formula,
    µs: 1e6 * ours,
    'QuantLib, µs': 1e6 * peer.seconds,
    faster: ratio(peer.seconds / ours),
    'worst difference': Math.max(...jobs.map((job, i) => Math.abs(analytic(job) - peer.values[i]))),
  };
});
printTable('Closed forms, for one option on a spot of 100', rows);
