import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { PathwiseError, verify } from '../src/index.js';

export function readData(name: string) {
  return JSON.parse(readFileSync(new URL(`data/${name}.json`, import.meta.url), 'utf8'));
}

export const referencePrices = readData('prices');

export const blackScholes = {
  kind: 'black-scholes',
  spot: 100,
  rate: 0.05,
  volatility: 0.2,
} as const;
export const heston = {
  kind: 'heston',
  spot: 100,
  rate: 0.05,
  v0: 0.04,
  kappa: 1.5,
  theta: 0.04,
  xi: 0.6,
  rho: -0.7,
} as const;
export const call = { kind: 'european', type: 'call', strike: 100, maturity: 1 } as const;

/** Within 4.5 standard errors plus `slack` of the truth, with a standard error of at most `cap`. */
export function expectEstimate({ value, stdError }, truth: number, cap: number, slack = 0) {
  const shown = `${value} ± ${stdError} against ${truth}`;
  expect(Math.abs(value - truth), shown).toBeLessThanOrEqual(4.5 * stdError + slack);
  expect(stdError, shown).toBeLessThanOrEqual(cap);
}

export async function expectParity(job) {
  const { relativeDifference, native, reference } = await verify(job);
  expect(relativeDifference, `${native.value} against ${reference.value}`).toBeLessThanOrEqual(
    1e-9,
  );
  expect(reference.paths).toBe(native.paths);
}

/** The PathwiseError that a call throws or rejects with. */
export async function failure(call: () => unknown): Promise<PathwiseError> {
  try {
    await call();
  } catch (error) {
    expect(error, String(error)).toBeInstanceOf(PathwiseError);
    return error as PathwiseError;
  }
  return expect.unreachable('the call did not fail');
}
