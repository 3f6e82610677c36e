// Early exercise: speed against QuantLib, memory, accuracy, and the width of the bounds.
// Name some of speed, memory, reference, any-time, bounds and callable to run only those.
import { execFileSync } from 'node:child_process';
import { americanBounds, price } from 'pathwise';
import { figure, printTable, ratio, seconds } from '../support/measure.mjs';
import { python, readData, workloads } from '../support/peers.mjs';

const PATHS = 2 ** 19;
const cases = readData('prices').filter(({ group }) => group === 'american');
const named = (name) => cases.find(({ id }) => id === `american-${name}`);
const put = named('ls-s36-vol20-1y');
const percent = (amount, of) => `${((100 * amount) / of).toFixed(3)}%`;

async function speed() {
  const jobs = [2 ** 15, 2 ** 17, PATHS].map((paths) => ({
    model: put.model,
    payoff: put.payoff,
    paths,
  }));
  const peers = python('topics/american.py', 'simulated', JSON.stringify(jobs));
  const rows = [];
  for (const [i, job] of jobs.entries()) {
    const peer = peers[i];
    const row = (method, time, { value, stdError }) => ({
      paths: String(job.paths),
      method,
      ms: time * 1e3,
      speed: peer && ratio(peer.seconds / time),
      miss: percent(value - put.value, put.value),
      'standard error': percent(stdError, put.value),
    });
    if (peer) rows.push(row('QuantLib', peer.seconds, peer));
    for (const varianceReduction of ['none', 'auto']) {
      const call = () => price({ ...job, varianceReduction }, { threads: 1 });
      rows.push(row(varianceReduction, await seconds(call, { samples: 3 }), await call()));
    }
  }
  printTable('The Longstaff-Schwartz put with 50 dates, on one thread, training included', rows);
}

function memory() {
  const script = `import { priceSync } from 'pathwise';
    priceSync(JSON.parse(process.argv[1]));
    console.log(process.resourceUsage().maxRSS * 1024);`;
  const rows = [put, named('heston-put-short'), named('max-call-5-s100')].map(
    ({ id, model, payoff }) => {
      const job = JSON.stringify({ model, payoff: { ...payoff, exercises: 50 }, paths: 2 ** 20 });
      const bytes = execFileSync(process.execPath, ['--input-type=module', '-e', script, job], {
        cwd: new URL('.', import.meta.url),
      });
      return { case: id, MB: Number(bytes) / 1e6 };
    },
  );
  printTable('Peak memory of the whole process, for 2^20 paths and 50 dates', rows);
}

async function accuracy(title, truths) {
  const rows = [];
  for (const { id, model, payoff, value: truth, error = 0 } of truths) {
    const { value, stdError, steps } = await price({ model, payoff, paths: PATHS });
    const noise = 4.5 * stdError + error;
    rows.push({
      case: id,
      steps: String(steps),
      value: figure(value, 6),
      miss: percent(value - truth, truth),
      'standard error': percent(stdError, truth),
      met: value <= truth + noise && value >= 0.997 * truth - noise ? 'yes' : 'NO',
    });
  }
  printTable(
    `${title}, at 2^19 paths: met is within 0.3% from below, beyond 4.5 standard errors`,
    rows,
  );
}

function anyTime() {
  const flat = (spot, rate, volatility, more) => ({
    kind: 'black-scholes',
    spot,
    rate,
    volatility,
    ...more,
  });
  const heston = workloads['heston-qe'].model;
  const paying = flat(100, 0.05, 0.25, {
    cashDividends: [0.25, 0.75].map((time) => ({ time, amount: 3 })),
  });
  const options = [
    ['put', put.model, 'put', 40, 1],
    ['put near its boundary', flat(33.5, 0.06, 0.2), 'put', 40, 1],
    ['put far out of the money', flat(100, 0.06, 0.2), 'put', 60, 1],
    ['put, high rate and low volatility', flat(100, 0.1, 0.1), 'put', 100, 1],
    ['put of ten years', flat(100, 0.05, 0.2), 'put', 100, 10],
    ['call on a yield', flat(100, 0.03, 0.3, { dividend: 0.07 }), 'call', 100, 1],
    ['call, negative rate', flat(100, -0.05, 0.1), 'call', 95, 2],
    ['call on cash dividends', paying, 'call', 95, 1],
    ['put on cash dividends', paying, 'put', 105, 1],
    ['Heston put', heston, 'put', 108, 1],
    ['Heston call on a yield', { ...heston, dividend: 0.08 }, 'call', 100, 1],
  ];
  const jobs = options.map(([, model, type, strike, maturity]) => ({
    model,
    payoff: { kind: 'american', type, strike, maturity },
  }));
  const truths = python('topics/american.py', 'grid', JSON.stringify(jobs));
  return accuracy(
    "Exercise at any time, against QuantLib's finite differences",
    truths.map(({ value }, i) => ({ id: options[i][0], ...jobs[i], value })),
  );
}

async function bounds() {
  const rows = [];
  for (const name of [
    'ls-s36-vol20-1y',
    'max-call-2-s100',
    'max-call-5-s100',
    'heston-put-short',
  ]) {
    const { id, model, payoff, value } = named(name);
    const { lower, upper } = await americanBounds({ model, payoff, paths: PATHS });
    const shown = (bound) => `${bound.value.toFixed(4)} ± ${bound.stdError.toFixed(4)}`;
    rows.push({
      case: id,
      lower: shown(lower),
      reference: value.toFixed(4),
      upper: shown(upper),
      gap: percent(upper.value - lower.value, value),
      'with both intervals': percent(upper.interval[1] - lower.interval[0], value),
      seconds: upper.elapsedMs / 1e3,
    });
  }
  printTable('Bounds at 2^19 paths, with their standard errors', rows);
}

async function callable() {
  const model = {
    kind: 'multi-black-scholes',
    rate: 0.04,
    assets: [
      { spot: 95, volatility: 0.2, dividend: 0.02 },
      { spot: 2100, volatility: 0.25, dividend: 0.01 },
      { spot: 52, volatility: 0.3 },
    ],
    correlation: [
      [1, 0.6, 0.5],
      [0.6, 1, 0.55],
      [0.5, 0.55, 1],
    ],
  };
  const worst = 'min(S[0] / 100, S[1] / 2000, S[2] / 50)';
  const coupons = { at: 24, do: `if (${worst} >= 0.7) pay(1)` };
  const months = Array.from({ length: 23 }, (_, i) => (i + 1) / 12);
  const calls = { at: months, by: 'issuer', exercise: '100' };
  const redemption = { at: [2], do: `pay(${worst} < 0.6 ? 100 * ${worst} : 100)` };
  const job = (...events) => ({ model, payoff: { kind: 'script', maturity: 2, events } });
  const [bare, note] = [job(coupons, redemption), job(coupons, calls, redemption)];
  const time = (each) => seconds(() => price(each, { threads: 1 }), { samples: 5 });
  const cost = ratio((await time(note)) / (await time(bare)));
  const { lower, upper } = await americanBounds(note, { threads: 1 });
  printTable('A worst-of note of 100 on three assets, with monthly calls', [
    {
      'time, against no right': cost,
      lower: figure(lower.value, 5),
      upper: figure(upper.value, 5),
      'with both intervals': percent(upper.interval[1] - lower.interval[0], 100),
    },
  ]);
}

const reference = () => accuracy('The reference cases', cases);
const parts = { speed, memory, reference, 'any-time': anyTime, bounds, callable };
const asked = Object.keys(parts).filter((name) => process.argv.includes(name));
for (const name of asked.length > 0 ? asked : Object.keys(parts)) await parts[name]();
