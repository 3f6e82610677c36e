// What scenarios cost against prices, how that grows, and how often the errors of changes cover.
//
//   node bench/topics/scenarios.mjs [ladder|growth|coverage]
import { analytic, price, scenarios } from 'pathwise';
import { asian, blackScholes, call, heston, note } from '../support/large-jobs.mjs';
import { printTable, ratio, seconds } from '../support/measure.mjs';

const run = { threads: 1 };
const SEEDS = 400;

async function ladder() {
  const rungs = [-0.05, 0, 0.05].flatMap((add) =>
    [0.7, 0.8, 0.9, 1, 1.1, 1.2, 1.3].map((times) => ({
      'model.assets[*].spot': { times },
      'model.assets[*].volatility': { add },
    })),
  );
  const one = await seconds(() => price(note, run), { samples: 3 });
  const all = await seconds(() => scenarios({ ...note, scenarios: rungs }, run), { samples: 3 });
  const row = { 'price, ms': 1e3 * one, 'ladder, ms': 1e3 * all, prices: ratio(all / one) };
  printTable('7 spots by 3 volatilities on the note', [row]);
}

async function growth() {
  const rows = [];
  for (const count of [1000, 100, 1000, 10_000]) {
    const moves = Array.from({ length: count }, (_, i) => ({
      'model.spot': 80 + (40 * i) / count,
      'model.volatility': 0.1 + (0.2 * i) / count,
    }));
    const started = performance.now();
    await scenarios({ model: blackScholes, payoff: asian(12), paths: 4096, scenarios: moves }, run);
    const each = (performance.now() - started) / count;
    rows.push({
      scenarios: count,
      'ms each': each,
      'peak MB': process.resourceUsage().maxRSS / 1024,
    });
  }
  // The first run compiles the library's own code.
  printTable('A monthly Asian of 4,096 paths', rows.slice(1));
}

async function coverage() {
  const barrier = {
    ...call,
    kind: 'barrier',
    barrier: 130,
    knock: 'up-out',
    monitoring: 'continuous',
  };
  const cases = [
    ['call', blackScholes, call, { volatility: 0.25 }],
    ['far call', blackScholes, { ...call, strike: 180 }, { spot: 120 }],
    ['digital', blackScholes, { ...call, kind: 'digital', pays: 'cash' }, { spot: 102 }],
    ['barrier', blackScholes, barrier, { spot: 105 }],
    ['Heston call', heston, call, { v0: 0.05, rho: -0.5 }],
  ];
  const rows = [];
  for (const [name, model, payoff, fields] of cases) {
    const truth =
      analytic({ model: { ...model, ...fields }, payoff }) - analytic({ model, payoff });
    const moves = [
      Object.fromEntries(Object.entries(fields).map(([key, x]) => [`model.${key}`, x])),
    ];
    const row = { payoff: name };
    for (const varianceReduction of ['none', { controls: ['underlying'] }, 'auto']) {
      let covered = 0;
      for (let seed = 0; seed < SEEDS; seed++) {
        const job = { model, payoff, paths: 8192, seed, varianceReduction, scenarios: moves };
        const [{ change, changeStdError }] = (await scenarios(job, run)).rows;
        covered += Math.abs(change - truth) <= 1.96 * changeStdError;
      }
      row[varianceReduction.controls ? 'control' : varianceReduction] = (100 * covered) / SEEDS;
    }
    rows.push(row);
  }
  printTable(`Percent of ${SEEDS} seeds with the true change within 1.96 errors`, rows);
}

for (const measure of [growth, ladder, coverage]) {
  if ([undefined, measure.name].includes(process.argv[2])) await measure();
}
