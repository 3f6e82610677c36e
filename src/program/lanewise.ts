import * as normal from '../base/math/normal.js';
import type { Operation } from './operations.js';

/** What each lane-by-lane operation means. The reference engine runs these very functions. */
export const SCALAR = {
  copy: (x: number): number => x,
  add: (a: number, b: number): number => a + b,
  subtract: (a: number, b: number): number => a - b,
  multiply: (a: number, b: number): number => a * b,
  divide: (a: number, b: number): number => a / b,
  multiplyAdd: (a: number, b: number, c: number): number => a * b + c,
  min: (a: number, b: number): number => Math.min(a, b),
  max: (a: number, b: number): number => Math.max(a, b),
  less: (a: number, b: number): number => Number(a < b),
  lessEqual: (a: number, b: number): number => Number(a <= b),
  equal: (a: number, b: number): number => Number(a === b),
  select: (condition: number, a: number, b: number): number => (condition === 0 ? b : a),
  abs: Math.abs,
  floor: Math.floor,
  sqrt: Math.sqrt,
  exp: Math.exp,
  log: Math.log,
  sin: (x: number): number => (Math.abs(x) <= 1e12 ? Math.sin(x) : Number.NaN),
  cos: (x: number): number => (Math.abs(x) <= 1e12 ? Math.cos(x) : Number.NaN),
  normalCdf: normal.normalCdf,
  normalQuantile: normal.normalQuantile,
} satisfies Partial<Record<Operation, unknown>>;

export type Lanewise = keyof typeof SCALAR;

/** For a caller that learns the operation, and so its count of operands, only as it runs. */
export const ON_NUMBERS: Partial<Record<string, (a: number, b: number, c: number) => number>> = {
  ...SCALAR,
};
