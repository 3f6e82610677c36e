// In few dimensions a few outermost points decide the error of every job that runs on them, so jobs
// on one scramble miss together. Each contract therefore gets a scramble of its own.
import { SCRAMBLES } from '../../estimators/reduction/sampler.js';
import type { Position } from '../pricing/book.js';

/**
 * It follows from the contract's words and levels. The model's numbers, the times and the quantity
 * have no part in it, since users move those and take differences.
 */
export function scrambleOf({ payoff, contract }: Position): number {
  const words = Object.values(payoff).filter((term) => typeof term === 'string');
  const text = [...words, contract.proxy.strike, contract.kink?.level, contract.barrier].join();
  // Fowler, Noll and Vo's hash, FNV-1a.
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return Math.floor(((hash >>> 0) / 2 ** 32) * SCRAMBLES);
}
