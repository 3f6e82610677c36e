// npm run bench                 the headline ratios
// npm run bench -- TOPIC…       those topics
// npm run bench -- all          every topic
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { capabilities } from 'pathwise';

const folder = new URL('topics/', import.meta.url);
const topics = readdirSync(folder).flatMap((file) => file.match(/^(.+)\.mjs$/)?.[1] ?? []);
const asked = process.argv.length > 2 ? process.argv.slice(2) : ['everyday', 'kernels'];
const chosen = asked.includes('all') ? topics : asked;

const unknown = chosen.find((topic) => !topics.includes(topic));
if (unknown) {
  console.error(`There is no topic "${unknown}". Choose from: all, ${topics.join(', ')}.`);
  process.exit(2);
}

const { isa, threads } = capabilities();
console.log(`${cpus()[0]?.model}, ${isa}, ${threads} cores, Node ${process.version}`);
for (const topic of chosen) {
  const script = fileURLToPath(new URL(`${topic}.mjs`, folder));
  if (spawnSync(process.execPath, [script], { stdio: 'inherit' }).status !== 0)
    process.exitCode = 1;
}
const rest = topics.filter((topic) => !chosen.includes(topic));
if (rest.length > 0) console.log(`\nMore with "npm run bench -- TOPIC": ${rest.join(', ')}.`);
