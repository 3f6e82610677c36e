// Plain Monte Carlo through the public `price`, on one thread, against the scalar C++ yardstick.
import { capabilities, price } from 'pathwise';
import { figure, printTable, ratio, seconds } from '../support/measure.mjs';
import { workloads, yardstickSeconds } from '../support/peers.mjs';

// A neighbour can slow a core for seconds on end, so the contenders take turns. Under `taskset` they
// also share one core.
const ROUNDS = 5;
const { isas } = capabilities();

const PRECISIONS = ['double', 'single'];

const rows = [];
for (const [workload, job] of Object.entries(workloads)) {
  const best = {};
  const record = (name, time) => {
    best[name] = Math.min(best[name] ?? time, time);
  };
  for (let round = 0; round < ROUNDS; round++) {
    record('yardstick', yardstickSeconds(workload));
    for (const isa of isas) {
      for (const precision of PRECISIONS) {
        const run = () => price({ ...job, precision }, { threads: 1, isa });
        record(isa + precision, (await seconds(run, { samples: 2, maxTime: 0.1 })) / job.paths);
      }
    }
  }
  const nanoseconds = (name) => figure((best[name] * 1e9) / job.steps);
  for (const precision of PRECISIONS) {
    const cells = isas.map((isa) => [
      isa,
      `${nanoseconds(isa + precision)} (${ratio(best.yardstick / best[isa + precision])})`,
    ]);
    const yardstick = nanoseconds('yardstick');
    rows.push({ workload, precision, yardstick, ...Object.fromEntries(cells) });
  }
}
printTable('Nanoseconds a step on one thread, and the speed against the yardstick', rows);
