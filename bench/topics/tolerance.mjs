// The time to a price of a given accuracy, on one thread. Plain Monte Carlo would take minutes, so
// its time is the cost of a path times the paths that its variance calls for.
import { price } from 'pathwise';
import { figure, printTable, ratio, seconds } from '../support/measure.mjs';
import { python, workloads, yardstickSeconds } from '../support/peers.mjs';

const TOLERANCES = { asian: 0.001, 'heston-qe': 0.002 };
const SEEDS = 5;
const run = { threads: 1 };

for (const [workload, tolerance] of Object.entries(TOLERANCES)) {
  const plainJob = workloads[workload];
  const { model, payoff, steps } = plainJob;
  const { stdError, paths } = await price(plainJob, run);
  const plainPaths = paths * ((1.96 * stdError) / tolerance) ** 2;
  const yardstick = plainPaths * yardstickSeconds(workload);
  const plain = (plainPaths / paths) * (await seconds(() => price(plainJob, run)));

  // Where a run stops depends on its seed.
  const averageSeconds = async (job) => {
    let total = 0;
    for (let seed = 0; seed < SEEDS; seed++) {
      total += await seconds(() => price({ ...job, tolerance, seed }, run), {
        samples: 3,
        maxTime: 0.05,
      });
    }
    return total / SEEDS;
  };
  const auto = await averageSeconds({ model, payoff, steps });
  const truth = await price({ model, payoff, steps, tolerance: tolerance / 8 });

  const times = [
    ['yardstick, plain', yardstick],
    ...python('topics/tolerance.py', workload, tolerance, truth.value).map((peer) => [
      `QuantLib, ${peer.method}${peer.reached ? '' : ' (not there yet)'}`,
      peer.seconds,
    ]),
    ['pathwise, plain', plain],
    [`pathwise, auto, ${steps} steps`, auto],
    ['pathwise, auto, its own steps', await averageSeconds({ model, payoff })],
  ];
  printTable(
    `${workload} to ±${tolerance}`,
    times.map(([method, time]) => ({ method, seconds: time, sooner: ratio(yardstick / time) })),
  );
  console.log(
    `\nThe kernel gives ${figure(yardstick / plain)}x of that, and the method ${figure(plain / auto)}x.`,
  );
}
