// The quantile of the Poisson law, found by adding its masses from 0 up, for means up to 64.
import { lanewise } from '../kernel.js';

/** Twelve standard deviations above the largest mean. */
const MAX_COUNT = 160;

export const poissonSearch = lanewise((mean, probability) => {
  let mass = Math.exp(-mean);
  let count = 0;
  for (let left = probability - mass; left > 0 && count < MAX_COUNT; left -= mass) {
    mass *= Math.abs(mean) / ++count;
  }
  return count;
});
