// Draws the pictures in docs/images. Run it after "npm run build".
import { mkdirSync, writeFileSync } from 'node:fs';
import { compareSchemes, simulate } from 'pathwise';
import { pathsChart, sweepChart, toSvg } from 'pathwise/charts';

const model = {
  kind: 'heston',
  spot: 100,
  rate: 0.05,
  v0: 0.04,
  kappa: 1.5,
  theta: 0.04,
  xi: 0.6,
  rho: -0.7,
};
const payoff = { kind: 'european', type: 'call', strike: 100, maturity: 1 };

const simulation = await simulate({ model, maturity: 1, steps: 252, paths: 20_000 });
const comparison = await compareSchemes({
  model,
  payoff,
  schemes: ['qe', 'tg', 'milstein', 'euler', 'log-euler'],
  steps: [2, 4, 8, 16, 32, 64],
  paths: 2 ** 20,
});
const charts = {
  paths: pathsChart(simulation, { title: 'A year of the spot under Heston' }),
  bias: sweepChart(comparison, { title: 'The bias of five Heston schemes in a one-year call' }),
};

const folder = new URL('../docs/images/', import.meta.url);
mkdirSync(folder, { recursive: true });
for (const [name, chart] of Object.entries(charts)) {
  writeFileSync(new URL(`${name}.svg`, folder), `${await toSvg(chart)}\n`);
}
