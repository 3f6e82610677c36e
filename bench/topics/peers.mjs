// Plain Monte Carlo on one thread in other languages and libraries.
import { price } from 'pathwise';
import { figure, printTable, seconds, secondsSync } from '../support/measure.mjs';
import { python, workloads, yardstickSeconds } from '../support/peers.mjs';

let spare;

/** Marsaglia's polar method. */
function normal() {
  const kept = spare;
  spare = undefined;
  if (kept !== undefined) return kept;
  for (;;) {
    const x = 2 * Math.random() - 1;
    const y = 2 * Math.random() - 1;
    const square = x * x + y * y;
    if (square >= 1 || square === 0) continue;
    const scale = Math.sqrt((-2 * Math.log(square)) / square);
    spare = y * scale;
    return x * scale;
  }
}

const JAVASCRIPT = {
  asian({ model: { spot, rate, volatility }, payoff, steps }) {
    const drift = (rate - volatility ** 2 / 2) / steps;
    const deviation = volatility / Math.sqrt(steps);
    let total = 0;
    for (let step = 0, x = 0; step < steps; step++) {
      x += drift + deviation * normal();
      total += Math.exp(x);
    }
    return Math.max((spot * total) / steps - payoff.strike, 0);
  },
  'heston-euler'({ model: { spot, rate, v0, kappa, theta, xi, rho }, payoff, steps }) {
    const own = Math.sqrt(1 - rho * rho);
    let x = 0;
    for (let step = 0, v = v0; step < steps; step++) {
      const positive = Math.max(v, 0);
      const deviation = Math.sqrt(positive / steps);
      const z = normal();
      x += (rate - positive / 2) / steps + deviation * (rho * z + own * normal());
      v += (kappa * (theta - positive)) / steps + xi * deviation * z;
    }
    return Math.max(spot * Math.exp(x) - payoff.strike, 0);
  },
};

const NAMES = { quantlib: 'QuantLib', numpy: 'NumPy', numba: 'Numba' };
const measured = python('yardstick/peers.py').map((row) => ({ ...row, peer: NAMES[row.peer] }));
measured.push(...python('topics/floats.py'));
for (const workload of ['asian', 'heston-euler', 'heston-qe']) {
  const job = workloads[workload];
  const add = (peer, perPath) =>
    measured.push({ peer, workload, nsPerStep: (perPath * 1e9) / job.steps });
  if (JAVASCRIPT[workload])
    add(
      'plain JavaScript',
      secondsSync(() => JAVASCRIPT[workload](job)),
    );
  add('yardstick', yardstickSeconds(workload));
  add('pathwise', (await seconds(() => price(job, { threads: 1 }))) / job.paths);
  const inFloats = () => price({ ...job, precision: 'single' }, { threads: 1 });
  add('pathwise in floats', (await seconds(inFloats)) / job.paths);
}

const rows = new Map();
for (const { peer, workload, nsPerStep } of measured) {
  const ours = measured.find((row) => row.peer === 'pathwise' && row.workload === workload);
  const cell = `${figure(nsPerStep)} (${figure(nsPerStep / ours.nsPerStep, 2)}x)`;
  rows.set(peer, { peer, ...rows.get(peer), [workload]: cell });
}
const slowestFirst = [...rows.values()].sort(
  (a, b) => Number.parseFloat(b.asian) - Number.parseFloat(a.asian),
);
printTable('Nanoseconds a step, and as a multiple of pathwise', slowestFirst);
