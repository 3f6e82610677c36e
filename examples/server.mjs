// An HTTP pricing service. POST a job to /price, /book, /greeks or /scenarios, and get its result.
//
//   node examples/server.mjs
//   curl -d '{"model": …, "payoff": …}' http://127.0.0.1:8080/price
import { createServer } from 'node:http';
import { greeks, PathwiseError, price, priceBook, scenarios } from 'pathwise';

const { HOST = '127.0.0.1', PORT = 8080, MAX_CORE_SECONDS = 5 } = process.env;
const maxCoreSeconds = Number(MAX_CORE_SECONDS);
// Beyond this many jobs at once, only brief ones are taken, so that heavy ones lock nobody out.
const MAX_JOBS = 32;
const BRIEF_CORE_SECONDS = 0.02;
// maxCoreSeconds is worked out from the job, so a busy or slow machine also needs a clock.
const DEADLINE_MS = 30_000;

const ROUTES = new Map([
  [
    '/price',
    { answer: (job, run) => (job?.payoffs ? priceBook : price)(job, run), maxBytes: 2 ** 16 },
  ],
  ['/book', { answer: priceBook, maxBytes: 2 ** 20 }],
  ['/greeks', { answer: greeks, maxBytes: 2 ** 20 }],
  ['/scenarios', { answer: scenarios, maxBytes: 2 ** 20 }],
]);

const STATUSES = {
  INVALID_JSON: 400,
  INVALID_INPUT: 400,
  NOT_FOUND: 404,
  METHOD_NOT_ALLOWED: 405,
  TOO_LARGE: 413,
  UNSUPPORTED: 422,
  LIMIT: 422,
  NUMERICAL: 422,
  BUSY: 503,
  TIMEOUT: 503,
};

class Refusal extends Error {
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

async function readJob(request, maxBytes) {
  const chunks = [];
  let length = 0;
  for await (const chunk of request) {
    length += chunk.length;
    // The rest is read and dropped, since a client that is still sending would not see the answer.
    if (length <= maxBytes) chunks.push(chunk);
  }
  if (length > maxBytes) {
    throw new Refusal('TOO_LARGE', `A job may have at most ${maxBytes} bytes.`);
  }
  try {
    return JSON.parse(new TextDecoder().decode(Buffer.concat(chunks)));
  } catch (error) {
    throw new Refusal('INVALID_JSON', error.message);
  }
}

let running = 0;

async function resultFor(request, response) {
  const route = ROUTES.get(request.url);
  if (!route) throw new Refusal('NOT_FOUND', `The routes are ${[...ROUTES.keys()].join(', ')}.`);
  if (request.method !== 'POST') {
    response.setHeader('allow', 'POST');
    throw new Refusal('METHOD_NOT_ALLOWED', 'Use POST.');
  }
  const controller = new AbortController();
  response.once('close', () => controller.abort());
  const job = await readJob(request, route.maxBytes);
  const busy = running >= MAX_JOBS;
  const allowed = busy ? Math.min(BRIEF_CORE_SECONDS, maxCoreSeconds) : maxCoreSeconds;

  const late = new Refusal('TIMEOUT', `The job took more than ${DEADLINE_MS / 1000} s.`);
  const deadline = setTimeout(() => controller.abort(late), DEADLINE_MS);
  running++;
  try {
    return await route.answer(job, { signal: controller.signal, maxCoreSeconds: allowed });
  } catch (error) {
    if (!busy || error.path !== 'run.maxCoreSeconds') throw error;
    throw new Refusal('BUSY', 'Too many jobs are running. Try again.');
  } finally {
    running--;
    clearTimeout(deadline);
  }
}

function send(response, status, body) {
  response.writeHead(status, { 'content-type': 'application/json' });
  response.end(`${JSON.stringify(body)}\n`);
}

const server = createServer({ requestTimeout: DEADLINE_MS }, async (request, response) => {
  try {
    send(response, 200, await resultFor(request, response));
  } catch (error) {
    if (response.destroyed) return console.log('A client left, and its job was stopped.');
    const { code, message, path } = error;
    if (error instanceof Refusal || error instanceof PathwiseError) {
      return send(response, STATUSES[code] ?? 500, { error: { code, message, path } });
    }
    console.error(error);
    send(response, 500, { error: { code: 'INTERNAL', message: 'The service failed.' } });
  }
});

// New code runs several times slower until V8 has compiled it, and the first clients should not wait.
// A service of your own would price a sample of its usual jobs here.
const market = { spot: 1, rate: 0 };
const models = [
  { kind: 'black-scholes', ...market, volatility: 0.2 },
  { kind: 'heston', ...market, v0: 0.04, kappa: 1, theta: 0.04, xi: 0.3, rho: -0.5 },
];
const put = { kind: 'european', type: 'put', strike: 1, maturity: 1 };
const script = { kind: 'script', maturity: 1, events: [{ at: 4, do: 'pay(max(1 - S, 0))' }] };
for (let steps = 1; steps <= 16; steps++) {
  for (const model of models) {
    for (const payoff of [put, script]) await price({ model, payoff, steps, paths: 2048 });
  }
}

server.listen(Number(PORT), HOST, () => {
  console.log(`Listening on http://${HOST}:${server.address().port}`);
});
for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => server.close());
