import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { analytic, scenarios } from '../../src/index.js';
import { pathwise, root } from '../cli/support.js';
import { bits } from '../queue/support.js';
import { expectEstimate } from '../support.js';

const file = `${root}test/cli/stored/0.2.0-scenarios.json`;
const job = JSON.parse(readFileSync(file, 'utf8'));

it('prints a stored job as JSON, CSV and a table', async () => {
  const result = await scenarios(job);
  const { base, rows } = result;
  expectEstimate(
    rows[0],
    analytic({ model: { ...job.model, spot: 90, volatility: 0.25 }, payoff: job.payoff }),
    0.25,
  );
  expect(bits(JSON.parse(pathwise(['scenarios', file, '--json']).stdout))).toBe(bits(result));

  const figures = ({ value, stdError, change = 0, changeStdError = 0 }) => [
    value,
    stdError,
    change,
    changeStdError,
  ];
  expect(pathwise(['scenarios', file, '--csv']).stdout.split('\n')).toEqual([
    'scenario,model.spot times,model.volatility add,model.rate,value,stdError,change,changeStdError',
    `base,,,,${figures(base)}`,
    `0,0.9,0.05,,${figures(rows[0])}`,
    `1,,,0.03,${figures(rows[1])}`,
    '',
  ]);
  expect(pathwise(['scenarios', file]).stdout).toMatch(
    /^\[0\] spot × 0.9, volatility \+ 0.05 +\d/m,
  );
});

it('names the line of a bad scenario, and the scenario of a warning', () => {
  const bad = pathwise(['scenarios', '-'], { ...job, scenarios: [{ 'model.spot': -1 }] });
  expect(bad.status).toBe(2);
  expect(bad.stderr).toContain('line 18: scenarios[0].model.spot must be above 0');
  const odd = pathwise(['scenarios', '-'], { ...job, scenarios: [{}, { 'model.rate': 2 }] });
  expect(odd.stderr).toMatch(/^warning \(units\): scenarios\[1\]: model.rate/);
});
