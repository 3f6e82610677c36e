import { type ChildProcess, spawn } from 'node:child_process';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { greeks, price, priceBook, scenarios } from '../../src/index.js';
import { root } from '../cli/support.js';
import { bits, printed, stop } from '../queue/support.js';
import { call, heston } from '../support.js';

const job = { model: heston, payoff: call, paths: 4096, varianceReduction: 'none' } as const;
let server: ChildProcess;
let origin: string;

function post(body: unknown, signal?: AbortSignal, route = 'price'): Promise<Response> {
  const text = typeof body === 'string' ? body : JSON.stringify(body);
  return fetch(`${origin}/${route}`, { method: 'POST', body: text, signal });
}

beforeAll(async () => {
  const env = { ...process.env, HOST: '127.0.0.1', PORT: '0', MAX_CORE_SECONDS: '3600' };
  server = spawn(process.execPath, ['examples/server.mjs'], { cwd: root, env });
  [origin] = await printed(server, /http:\S+(?=\n)/);
});
afterAll(() => stop(server, 'SIGKILL'));

it('prices a job', async () => {
  expect(bits(await (await post(job)).json())).toBe(bits(await price(job)));
});

it.each([
  ['book', priceBook, { ...job, payoff: undefined, payoffs: [call, call] }],
  ['price', priceBook, { ...job, payoff: undefined, payoffs: [call] }],
  ['greeks', greeks, { ...job, greeks: ['delta'] }],
  ['scenarios', scenarios, { ...job, scenarios: [{ 'model.spot': 90 }] }],
])('answers at /%s', async (route, local, body) => {
  const answer = await (await post(body, undefined, route)).json();
  expect(bits(answer)).toBe(bits(await local(JSON.parse(JSON.stringify(body)))));
});

it.each([
  ['text that is not JSON', '{', 400, 'INVALID_JSON'],
  ['a bad field', { ...job, paths: -1 }, 400, 'INVALID_INPUT'],
  ['a job that sets its own cap', { ...job, maxCoreSeconds: 1e9 }, 400, 'INVALID_INPUT'],
  ['too large a body', ' '.repeat(200_000), 413, 'TOO_LARGE'],
  ['too much work', { ...job, paths: 1e12 }, 422, 'LIMIT'],
])('refuses %s', async (_, body, status, code) => {
  const response = await post(body);
  expect([response.status, (await response.json()).error.code]).toEqual([status, code]);
});

it('has no other routes or methods', async () => {
  expect((await fetch(`${origin}/`)).status).toBe(404);
  expect((await fetch(`${origin}/price`)).status).toBe(405);
});

it('takes only brief jobs when it is full', async () => {
  const clients = new AbortController();
  const long = { ...job, paths: 1e10 };
  // Only the one too many is answered.
  const posts = Array.from({ length: 33 }, () => post(long, clients.signal));
  expect((await (await Promise.race(posts)).json()).error.code).toBe('BUSY');
  expect((await post(job)).status).toBe(200);
  const stopped = printed(server, /(A client left[^A]*){32}/);
  clients.abort();
  await Promise.all([Promise.allSettled(posts), stopped]);
});

it('answers others during a long job, and stops it when its client leaves', async () => {
  const client = new AbortController();
  const long = post({ ...job, paths: 1e10 }, client.signal).catch(({ name }) => name);
  for (let i = 0; i < 3; i++) expect((await post(job)).status).toBe(200);
  const stopped = printed(server, /A client left/);
  client.abort();
  expect(await long).toBe('AbortError');
  await stopped;
  // A job that still ran would keep the process alive for minutes.
  expect(await stop(server, 'SIGTERM')).toBe(0);
});
