// The warnings about a tail that carries a price, and that the paths may not have seen.
import type { Warning } from '../../base/errors.js';
import { MIXTURE_FACTORS } from '../../estimators/reduction/mixture.js';
import { logVariance } from '../../models/log-variance.js';
import type { Position } from './book.js';
import type { Plan } from './plan.js';

const heavyTail = (message: string): Warning[] => [{ code: 'heavy-tail', message }];

/** Whether the plan's drifts take the paths to where the mean of an asset lies. */
function isSteered({ methods, process, positions, times }: Plan): boolean {
  if (methods.importance === 'mixture') return process.factors <= MIXTURE_FACTORS;
  return methods.importance === true && positions.length === 1 && times.length === 2;
}

export function tailWarnings(plan: Plan, { contract, field }: Position, paths: number): Warning[] {
  const { process, methods } = plan;
  const { ways, unboundedAt } = contract;
  if (methods.importance === true && ways === 'many') {
    return heavyTail(
      `${field} may pay in several ways, and one drift finds only one of them. Use varianceReduction: { importance: "mixture" }.`,
    );
  }
  if (unboundedAt === undefined || (methods.parity && contract.parity)) return [];
  if (process.explodes(unboundedAt)) {
    const message = `The model's second moment is infinite by time ${unboundedAt}, so the error bar of ${field} cannot be trusted. Price a bounded payoff, such as the put, and use parity.`;
    return [{ code: 'infinite-variance', message }];
  }
  // The furthest of n paths lies about √(2 log n) out, and the variance at 2√v. Below a v of 1 a
  // short run is merely short, which its error bar shows.
  const variance = logVariance(process, unboundedAt);
  if (variance <= Math.max(1, Math.log(paths) / 2) || isSteered(plan)) return [];
  const cure =
    methods.importance === 'mixture'
      ? 'Price a bounded payoff, such as the put, and use parity'
      : 'Use varianceReduction: { importance: "mixture" }';
  return heavyTail(
    `The log of an asset has a variance of ${variance.toPrecision(3)} by time ${unboundedAt}, so ${paths} paths cannot have seen the tail that carries ${field}, and its error bar means little. ${cure}.`,
  );
}
