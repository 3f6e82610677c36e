// What it costs to write a payoff or a model as formulas, on one thread.
import { priceSync } from 'pathwise';
import { printTable, ratio, secondsSync } from '../support/measure.mjs';
import { workloads, yardstickSeconds } from '../support/peers.mjs';

const { asian, 'heston-euler': heston } = workloads;

const asianScript = {
  ...asian,
  payoff: {
    kind: 'script',
    maturity: 1,
    state: { sum: 0 },
    events: [
      { at: 252, do: 'sum += S' },
      { at: [1], do: 'pay(max(sum / 252 - 100, 0))' },
    ],
  },
};

const { spot, rate, v0, kappa, theta, xi, rho } = heston.model;
const hestonSde = {
  ...heston,
  model: {
    kind: 'sde',
    rate,
    parameters: { rate, kappa, theta, xi },
    state: {
      x: { initial: Math.log(spot), drift: 'rate - 0.5 * max(v, 0)', diffusion: 'sqrt(max(v, 0))' },
      v: { initial: v0, drift: 'kappa * (theta - max(v, 0))', diffusion: 'xi * sqrt(max(v, 0))' },
    },
    correlation: [
      [1, rho],
      [rho, 1],
    ],
  },
  payoff: { kind: 'script', maturity: 1, events: [{ at: [1], do: 'pay(max(exp(x) - 100, 0))' }] },
  scheme: 'euler',
};

/** Nanoseconds for a step of a path, with the parsing and compiling of each call counted in. */
function nanoseconds(job) {
  return (
    (1e9 * secondsSync(() => priceSync(job, { threads: 1 }), { maxTime: 0.2 })) /
    (job.paths * job.steps)
  );
}

function compare(workload, written) {
  // They take turns, so that a slow spell of the machine cannot fall on one alone.
  let [builtIn, formulas, scalar] = [Infinity, Infinity, Infinity];
  for (let round = 0; round < 3; round++) {
    builtIn = Math.min(builtIn, nanoseconds(workloads[workload]));
    formulas = Math.min(formulas, nanoseconds(written));
    scalar = Math.min(scalar, (1e9 * yardstickSeconds(workload)) / written.steps);
  }
  return {
    workload,
    'as formulas': formulas,
    'built in': builtIn,
    'scalar C++': scalar,
    'cost over built-in': ratio(formulas / builtIn),
    'speed over scalar C++': ratio(scalar / formulas),
  };
}

printTable('Formulas against built-in code, in nanoseconds for a step of a path', [
  compare('asian', asianScript),
  compare('heston-euler', hestonSde),
]);

printTable(
  'The same Heston sde under each scheme, on a quarter of the paths',
  ['euler', 'milstein', 'runge-kutta', 'implicit-euler'].map((scheme) => ({
    scheme,
    nanoseconds: nanoseconds({ ...hestonSde, scheme, paths: heston.paths / 4 }),
  })),
);
