const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Golden-section search of a function that falls, then rises, perhaps to Infinity. */
export function minimise(
  objective: (x: number) => number,
  low: number,
  high: number,
  tolerance: number,
): number {
  let best = high - GOLDEN * (high - low);
  let least = objective(best);
  while (high - low > tolerance) {
    const trial = low + high - best;
    const value = objective(trial);
    if (value < least || (value === least && trial < best)) {
      if (trial < best) high = best;
      else low = best;
      best = trial;
      least = value;
    } else if (trial < best) low = trial;
    else high = trial;
  }
  return best;
}
