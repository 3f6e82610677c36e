// How near the Greeks come to their reference values, and what they cost beside a price.
import { greeks, price } from 'pathwise';
import { figure, printTable, ratio, seconds } from '../support/measure.mjs';
import { readData, workloads } from '../support/peers.mjs';

const PATHS = 2 ** 21;

/** The miss as a share of what is allowed: 4.5 standard errors and 1%. */
const share = ({ value, stdError }, exact) =>
  Math.abs(value - exact) / (4.5 * stdError + 0.01 * Math.abs(exact));
const percent = (part, whole) => `${figure((100 * part) / Math.abs(whole), 2)}%`;

async function accuracy(varianceReduction) {
  const rows = [];
  for (const { id, model, payoff, greeks: exact } of readData('greeks')) {
    const result = await greeks({ model, payoff, paths: PATHS, varianceReduction });
    const row = { case: id.replace('greeks-', '') };
    let worst = 0;
    for (const [name, greek] of Object.entries(result.greeks)) {
      const miss = percent(greek.value - exact[name], exact[name]);
      row[name] = `${miss} ± ${percent(greek.stdError, exact[name])}`;
      worst = Math.max(worst, share(greek, exact[name]));
    }
    rows.push({ ...row, 'worst share': figure(worst, 2) });
    if (worst > 1) process.exitCode = 1;
  }
  const title = `Miss ± standard error at 2^21 paths, varianceReduction "${varianceReduction}"`;
  printTable(`${title}. A share of 1 is 4.5 standard errors and 1%`, rows);
}

async function cost() {
  const rows = [];
  for (const [workload, job] of Object.entries(workloads)) {
    const time = (call) => seconds(() => call(job, { threads: 1 }), { samples: 4, maxTime: 0.2 });
    const [alone, all] = [await time(price), await time(greeks)];
    rows.push({
      workload,
      'price ms': alone * 1e3,
      'greeks ms': all * 1e3,
      cost: ratio(all / alone),
    });
  }
  printTable('The price with five Greeks against the price alone, on one thread', rows);
}

await cost();
await accuracy('auto');
await accuracy('none');
