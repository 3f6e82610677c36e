// Plain Monte Carlo through the public `price`, on one thread, against the scalar C++ yardstick.
import { capabilities, price } from 'pathwise';
import { printTable, ratio, seconds } from '../support/measure.mjs';
import { workloads, yardstickSeconds } from '../support/peers.mjs';

const rows = [];
for (const [workload, job] of Object.entries(workloads)) {
  const scalar = yardstickSeconds(workload);
  const row = { workload, 'yardstick ns/step': (scalar * 1e9) / job.steps };
  for (const isa of capabilities().isas) {
    const run = { threads: 1, isa };
    const ours = (await seconds(() => price(job, run), { samples: 3, maxTime: 0.2 })) / job.paths;
    row[`${isa} ns/step`] = (ours * 1e9) / job.steps;
    row[isa] = ratio(scalar / ours);
  }
  rows.push(row);
}
printTable('One thread, as a ratio to the yardstick', rows);
