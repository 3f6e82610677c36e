// The example service in a second process on loopback: how soon it answers small requests, which come
// at a steady rate, while other clients keep sending heavy ones.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import {
  AT_THE_LIMITS,
  asian,
  blackScholes,
  call,
  heston,
  note,
  PAST_THE_LIMITS,
} from '../support/large-jobs.mjs';
import { printTable } from '../support/measure.mjs';

const SMALL_REQUESTS = 600;
const MILLISECONDS_APART = 25;
const HEAVY_CLIENTS = 3;

const ROUTES = { price: 'price', priceBook: 'book', greeks: 'greeks', scenarios: 'scenarios' };
const requestOf = ([method, job]) => ({ route: ROUTES[method], body: JSON.stringify(job) });
const small = [
  { model: blackScholes, payoff: call, paths: 10_000 },
  { model: blackScholes, payoff: asian(12), paths: 4096 },
  { model: heston, payoff: call, paths: 4096 },
].map((job) => requestOf(['price', job]));
const ladder = [0.8, 0.9, 1.1, 1.2].map((times) => ({ 'model.assets[*].spot': { times } }));
const heavy = [
  ['scenarios', { ...note, scenarios: ladder }],
  ['price', { model: heston, payoff: call, paths: 2 ** 24 }],
  ...Object.values(AT_THE_LIMITS),
  PAST_THE_LIMITS['100,000 steps of 50 assets'],
]
  .map(requestOf)
  .filter(({ route }) => route);

const script = fileURLToPath(new URL('../../examples/server.mjs', import.meta.url));
const env = { ...process.env, HOST: '127.0.0.1', PORT: '0', MAX_CORE_SECONDS: '30' };
const server = spawn(process.execPath, [script], { env, stdio: ['ignore', 'pipe', 'inherit'] });
const [origin] = String(await once(server.stdout, 'data')).match(/http:\S+/);

async function send({ route, body }) {
  const started = performance.now();
  try {
    const signal = AbortSignal.timeout(35_000);
    const response = await fetch(`${origin}/${route}`, { method: 'POST', body, signal });
    await response.arrayBuffer();
    return { status: response.status, ms: performance.now() - started };
  } catch {
    return { status: 'lost', ms: Infinity };
  }
}

function summary(requests, answers) {
  const times = answers.map(({ ms }) => ms).sort((a, b) => a - b);
  const count = (status) => answers.filter((answer) => answer.status === status).length;
  return {
    requests,
    sent: String(answers.length),
    answered: String(count(200)),
    'past a limit': count(422),
    'median ms': times[times.length >> 1],
    '99th percentile': times[Math.floor(0.99 * times.length)],
    worst: times.at(-1),
  };
}

try {
  // The first request of a client loads its own HTTP code.
  await send(small[0]);
  const [smallAnswers, heavyAnswers] = [[], []];
  let next = 0;
  const clients = Array.from({ length: HEAVY_CLIENTS }, async () => {
    while (smallAnswers.length < SMALL_REQUESTS)
      heavyAnswers.push(await send(heavy[next++ % heavy.length]));
  });
  while (smallAnswers.length < SMALL_REQUESTS) {
    smallAnswers.push(send(small[smallAnswers.length % small.length]));
    await setTimeout(MILLISECONDS_APART);
  }
  await Promise.all(clients);
  const all = await Promise.all(smallAnswers);
  const later = all.slice(2000 / MILLISECONDS_APART);
  const rows = [
    summary('small', all),
    summary('small, after 2 s', later),
    summary('heavy', heavyAnswers),
  ];
  printTable('The example service under mixed load', rows);
} finally {
  server.kill();
  await once(server, 'exit');
}
