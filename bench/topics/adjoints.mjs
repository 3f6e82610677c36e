// What every risk costs beside a price, how that grows, and how well a note's risks are known.
import { readFileSync } from 'node:fs';
import { greeks, price } from 'pathwise';
import { printTable, ratio } from '../support/measure.mjs';
import { baseline, processorTimes } from '../support/released.mjs';

const jobs = JSON.parse(readFileSync(new URL('../yardstick/risk.json', import.meta.url)));
const run = { threads: 1 };
const all = (job) => () => greeks({ ...job, greeks: ['all'] }, run);
const count = ({ result }) => Object.keys(result.greeks).length;

const rows = [];
for (const [name, job] of Object.entries(jobs)) {
  const [alone, risks] = await processorTimes([() => price(job, run), all(job)]);
  const cost = ratio(risks.ms / alone.ms);
  rows.push({ job: name, risks: count(risks), 'price ms': alone.ms, 'all ms': risks.ms, cost });
}
printTable("greeks: ['all'] against the price, in processor time on one thread", rows);

/** The same surface, with the range of its spots cut this many times as finely. */
function refined(job, times) {
  const finer = (values) =>
    Array.from({ length: times * values.length }, (_, i) => {
      const at = (i * (values.length - 1)) / (times * values.length - 1);
      const [low, high] = [Math.floor(at), Math.ceil(at)];
      return values[low] + (at - low) * (values[high] - values[low]);
    });
  const { spots, volatilities, ...rest } = job.model.surface;
  const surface = { ...rest, spots: finer(spots), volatilities: volatilities.map(finer) };
  return { ...job, model: { ...job.model, surface } };
}
const surface = jobs['local-surface'];
const [usual, dense] = await processorTimes([all(surface), all(refined(surface, 10))], 2);
console.log(
  `\n${count(dense)} risks take ${ratio(dense.ms / usual.ms)} the time of ${count(usual)}.`,
);

const other = await baseline();
if (other) {
  const job = { ...jobs.autocallable, greeks: ['delta', 'vega'] };
  const [ours, theirs] = await processorTimes(
    [() => greeks(job, run), () => other.greeks(job, run)],
    2,
  );
  const gains = Object.entries(ours.result.greeks).map(([name, { stdError }]) => {
    const variance = (theirs.result.greeks[name].stdError / stdError) ** 2;
    return {
      name,
      variance: ratio(variance),
      'time × variance': ratio((variance * theirs.ms) / ours.ms),
    };
  });
  printTable("The autocallable's risks: how many times lower than the baseline's", gains);
}
