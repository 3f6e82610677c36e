// How often the 95% interval of an adjoint risk covers the truth, over 200 seeds.
import { greeks } from 'pathwise';
import { figure, printTable } from '../support/measure.mjs';

const SEEDS = 200;
const PATHS = 2 ** 13;
/** Student's value for 32 replicates. */
const CRITICAL = 2.04;

const market = { spot: 100, rate: 0.04, dividend: 0.015 };
const spots = [55, 70, 85, 100, 120, 150, 190];
const smile = spots.map((spot) => 0.2 - 0.1 * Math.log(spot / 100));
const local = (kept) => ({
  model: {
    kind: 'local-volatility',
    ...market,
    surface: { times: [0.5, 1], spots, volatilities: [smile, smile] },
  },
  payoff: {
    kind: 'asian',
    type: 'call',
    strike: 100,
    maturity: 1,
    average: 'arithmetic',
    fixings: 4,
  },
  steps: 8,
  greeks: kept.map((j) => `model.surface.volatilities[*][${j}]`),
});
const note = (state, ...events) => ({
  model: { kind: 'black-scholes', ...market, volatility: 0.25 },
  payoff: {
    kind: 'script',
    maturity: 2,
    state,
    events: events.map(([at, text]) => ({ at, do: text })),
  },
  greeks: ['delta', 'vega', 'rho'],
});
const JOBS = {
  'knots near the money': local([2, 3, 4]),
  'knots at 70 and 150': local([1, 5]),
  'knots at 55 and 190': local([0, 6]),
  autocallable: note(
    { alive: 1, hit: 0 },
    [24, 'if (S < 70) hit = 1'],
    [8, 'if (alive && S >= 80) pay(2); if (alive && S >= 100) { pay(100); alive = 0 }'],
    [1, 'if (alive) pay(hit ? min(S, 100) : 100)'],
  ),
  'a knock-in close to the spot': note(
    { hit: 0 },
    [24, 'if (S < 96) hit = 1'],
    [1, 'pay(hit ? min(S, 100) : 110)'],
  ),
  'one level tested in two ways': note({}, [1, 'if (S >= 105) { if (S / 105 >= 1) pay(100) }']),
  'days in a range': note(
    { days: 0 },
    [24, 'if (S > 85 && S < 120) days += 1'],
    [1, 'if (days >= 12) pay(100)'],
  ),
};

// Under Black-Scholes the notes above go by their edges. Pseudo-random paths have them softened.
for (const name of ['autocallable', 'a knock-in close to the spot'])
  JOBS[`${name}, softened`] = { ...JOBS[name], varianceReduction: 'none' };

const rows = [];
for (const [name, job] of Object.entries(JOBS)) {
  // Bumps on far more paths stand for the truth, and share no method with the adjoints.
  const truth = await greeks({ ...job, method: 'bump', paths: 2 ** 22, seed: SEEDS });
  let [warned, seen, covered, worst] = [0, 0, 0, 0];
  for (let seed = 0; seed < SEEDS; seed++) {
    const result = await greeks({ ...job, method: 'adjoint', paths: PATHS, seed });
    if (result.warnings.length > 0) warned++;
    for (const [risk, { value, stdError }] of result.warnings.length > 0
      ? []
      : Object.entries(result.greeks)) {
      const right = truth.greeks[risk];
      const miss = Math.abs(value - right.value) / Math.hypot(stdError, right.stdError);
      [seen, covered, worst] = [
        seen + 1,
        covered + Number(miss <= CRITICAL),
        Math.max(worst, miss),
      ];
    }
  }
  const share = seen > 0 ? `${figure((100 * covered) / seen)}%` : '';
  rows.push({
    job: name,
    'seeds that warn': warned,
    'covered of the rest': share,
    'worst miss': worst,
  });
}
printTable('Adjoint risks at 8,192 paths. A miss is in standard errors', rows);
