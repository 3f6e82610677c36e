// The example job files, against plain loops with their own dates and random numbers.
import { readFileSync } from 'node:fs';
import { test } from 'vitest';
import { price } from '../../src/index.js';
import { expectEstimate, readData } from '../support.js';

function example(name) {
  const { title, ...job } = JSON.parse(
    readFileSync(new URL(`../../examples/jobs/${name}.json`, import.meta.url), 'utf8'),
  );
  return price(job);
}

const yearsFrom = (today, dates) =>
  dates.split(' ').map((date) => (Date.parse(date) - Date.parse(today)) / 864e5 / 365);

/** The mean of `paid`, and 4.5 of its standard errors. */
function plainLoop(paid) {
  let state = 1;
  const uniform = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const values = Array.from({ length: 200_000 }, () => paid(normal));
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  return [mean, (4.5 * Math.sqrt(squares)) / values.length];
}

const grown = (spot, carry, volatility, years, normal) =>
  spot * Math.exp((carry - volatility ** 2 / 2) * years + volatility * Math.sqrt(years) * normal);

test('the worst-of autocallable', async () => {
  const times = yearsFrom('2027-01-04', '2027-07-06 2028-01-04 2028-07-05 2029-01-04');
  const paidAt = yearsFrom('2027-01-04', '2027-07-09 2028-01-07 2028-07-10 2029-01-09');
  const [mean, slack] = plainLoop((normal) => {
    let [spots, value, lastPaid] = [[100, 100, 100], 0, -1];
    for (let i = 0; ; i++) {
      const [years, common] = [times[i] - (times[i - 1] ?? 0), Math.sqrt(0.6) * normal()];
      spots = spots.map((spot, k) =>
        grown(spot, 0.04, [0.25, 0.2, 0.3][k], years, common + Math.sqrt(0.4) * normal()),
      );
      const [worst, discount] = [Math.min(...spots), Math.exp(-0.04 * paidAt[i])];
      if (worst >= 75) [value, lastPaid] = [value + 4 * (i - lastPaid) * discount, i];
      if (i === 3) return value + (worst < 60 ? worst : 100) * discount;
      if (worst >= 100 - 5 * i) return value + 100 * discount;
    }
  });
  expectEstimate(await example('worst-of-autocallable'), mean, 0.1, slack);
});

test('the seasoned target redemption forward', async () => {
  const times = yearsFrom('2027-03-16', '2027-04-15 2027-05-17 2027-06-15');
  const paidAt = yearsFrom('2027-03-16', '2027-04-19 2027-05-19 2027-06-21');
  const [mean, slack] = plainLoop((normal) => {
    // January gained 0.02, and March 0.035, which is paid in three days.
    let [spot, left, value] = [1.11, 0.065, 0.035 * Math.exp((-0.04 * 3) / 365)];
    for (let i = 0; i < 3 && left > 0; i++) {
      spot = grown(spot, 0.02, 0.09, times[i] - (times[i - 1] ?? 0), normal());
      const paid = spot > 1.08 ? Math.min(spot - 1.08, left) : 2 * (spot - 1.08);
      left -= Math.max(paid, 0);
      value += paid * Math.exp(-0.04 * paidAt[i]);
    }
    return 1e6 * value;
  });
  expectEstimate(await example('target-redemption-forward'), mean, 300, slack);
});

test("the double no-touch, against QuantLib's value paid two days later", async () => {
  const { right } = readData('scripts').find(({ id }) => id === 'double-no-touch-1');
  expectEstimate(await example('double-no-touch'), 1e5 * right * Math.exp((-0.04 * 2) / 365), 200);
});
