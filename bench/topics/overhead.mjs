// What surrounds the kernels: threads, a small job, the import, and growth with the path count.
import { execFileSync } from 'node:child_process';
import { price, priceSync } from 'pathwise';
import { figure, printTable, ratio, seconds, secondsSync } from '../support/measure.mjs';
import { workloads, yardstickSeconds } from '../support/peers.mjs';

const rows = [];
const show = (measure, result) => rows.push({ measure, result });

/** The number that a module prints in a new process. */
function inNewProcess(source) {
  const options = { cwd: new URL('.', import.meta.url) };
  return Number(execFileSync(process.execPath, ['--input-type=module', '-e', source], options));
}

const large = { ...workloads['heston-qe'], paths: 2 ** 21 };
const [one, two] = [
  await seconds(() => price(large, { threads: 1 })),
  await seconds(() => price(large, { threads: 2 })),
];
show('two threads against one', ratio(one / two));

const SMALL = 10_000;
const bareLoop = SMALL * yardstickSeconds('european');
for (const varianceReduction of ['none', 'auto']) {
  const job = { ...workloads.european, paths: SMALL, varianceReduction };
  const time = secondsSync(() => priceSync(job), { maxTime: 1 });
  show(
    `10,000-path European, ${varianceReduction}`,
    `${figure(time * 1e6)} µs, ${figure(time / bareLoop)} of the yardstick's time`,
  );
}

const importing =
  "const start = performance.now(); await import('pathwise'); console.log(performance.now() - start)";
show(
  "import 'pathwise'",
  `${figure(Math.min(...Array.from({ length: 10 }, () => inNewProcess(importing))))} ms`,
);

const [few, many] = [2 ** 20, 10 * 2 ** 20].map((paths) => ({ ...large, paths }));
const time = (job) => seconds(() => price(job, { threads: 1 }), { samples: 3 });
show('ten times the paths, time', ratio((await time(many)) / (await time(few))));
const peak = (job) =>
  inNewProcess(
    `import { price } from 'pathwise'; await price(${JSON.stringify(job)}); console.log(process.resourceUsage().maxRSS)`,
  );
show('ten times the paths, peak memory', ratio(peak(many) / peak(few)));

printTable('Overheads and scaling', rows);
