// Giles's five payoffs under Milstein's scheme: the error that comes out, the rates, and the cost.
import { readFileSync } from 'node:fs';
import { multilevel, price } from 'pathwise';
import { printTable, ratio } from '../support/measure.mjs';

const SEEDS = 200;
const cases = JSON.parse(readFileSync(new URL('../../test/data/prices.json', import.meta.url)));

const steps = ({ levels }) => levels.reduce((sum, { cost, paths }) => sum + cost * paths, 0);

const errors = [];
const costs = [];
for (const { id, model, payoff, value } of cases.filter(({ group }) => group === 'mlmc')) {
  const run = (rmse, seed = 0) => multilevel({ model, payoff, scheme: 'milstein', rmse, seed });

  const row = { case: id };
  for (const rmse of [0.1, 0.025]) {
    let squares = 0;
    for (let seed = 0; seed < SEEDS; seed++)
      squares += ((await run(rmse, seed)).value - value) ** 2;
    row[`rmse ${rmse}`] = Math.sqrt(squares / SEEDS) / rmse;
  }
  errors.push(row);

  const scaled = [];
  let finest;
  for (const rmse of [0.02, 0.005, 0.001]) {
    finest = await run(rmse);
    scaled.push(steps(finest) * rmse ** 2);
  }
  // Plain Monte Carlo on the same grid, with the same half of the squared error for its variance.
  const plain = { steps: 64, paths: 2 ** 16, varianceReduction: 'none', scheme: 'milstein' };
  const { stdError, paths } = await price({ model, payoff, ...plain });
  const plainSteps = ((2 * stdError ** 2 * paths) / 0.001 ** 2) * finest.steps;
  costs.push({
    case: id,
    alpha: finest.alpha,
    beta: finest.beta,
    'cost rmse² at 0.02': scaled[0],
    'at 0.005': scaled[1],
    'at 0.001': scaled[2],
    'finest steps': String(finest.steps),
    'fewer steps than plain': ratio(plainSteps / steps(finest)),
    seconds: finest.elapsedMs / 1000,
  });
}
printTable(
  `The root mean square error over ${SEEDS} seeds, as a share of the one asked for`,
  errors,
);
printTable('Rates and cost. The rates and the last three columns are at rmse 0.001', costs);
