import type { Move } from '../../jobs/scenarios/moves.js';

/** A move in few words: `spot × 0.9`, `volatility + 0.05` or `rate = 0.03`. */
export function moveLabel(path: string, move: Move): string {
  const field = path.replace(/^model\./, '');
  const short = (amount: number): number => Number(amount.toPrecision(12));
  if (typeof move === 'number') return `${field} = ${short(move)}`;
  if ('times' in move) return `${field} × ${short(move.times)}`;
  return `${field} ${move.add < 0 ? '-' : '+'} ${short(Math.abs(move.add))}`;
}
