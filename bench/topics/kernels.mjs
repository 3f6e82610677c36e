// Plain Monte Carlo through the public `price`, on one thread, against the scalar C++ yardstick.
import { capabilities, price } from 'pathwise';
import { figure, printTable, ratio, seconds } from '../support/measure.mjs';
import { workloads, yardstickSeconds } from '../support/peers.mjs';

// A neighbour can slow a core for seconds on end, so the contenders take turns. Under `taskset` they
// also share one core.
const ROUNDS = 5;
const { isas } = capabilities();

const rows = [];
for (const [workload, job] of Object.entries(workloads)) {
  const best = {};
  const record = (name, time) => {
    best[name] = Math.min(best[name] ?? time, time);
  };
  for (let round = 0; round < ROUNDS; round++) {
    record('yardstick', yardstickSeconds(workload));
    for (const isa of isas) {
      const time = await seconds(() => price(job, { threads: 1, isa }), {
        samples: 2,
        maxTime: 0.1,
      });
      record(isa, time / job.paths);
    }
  }
  const nanoseconds = (name) => figure((best[name] * 1e9) / job.steps);
  const cells = isas.map((isa) => [
    isa,
    `${nanoseconds(isa)} (${ratio(best.yardstick / best[isa])})`,
  ]);
  rows.push({ workload, yardstick: nanoseconds('yardstick'), ...Object.fromEntries(cells) });
}
printTable('Nanoseconds a step on one thread, and the speed against the yardstick', rows);
