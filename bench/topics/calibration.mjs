// Fits to random Heston models, and to real markets if a folder of them is named:
//   node bench/topics/calibration.mjs [FOLDER [PART…]]
// The folder holds smiles.json, with the sets dax, sx5e, spx1995 and extreme, each a model with quotes
// less its kind, and chains/, with files whose names start as in CHAINS. It is other people's data.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { analyticGreeks, calibrate, greeks, price, priceBook } from 'pathwise';
import { readChain } from 'pathwise/chain';
import { printTable, ratio, seconds } from '../support/measure.mjs';
import { python } from '../support/peers.mjs';
import { impliedBy, outOfTheMoney, randomHeston, smilesOf, uniforms } from '../support/smiles.mjs';

const [folder, ...asked] = process.argv.slice(2);
const smiles = folder && JSON.parse(readFileSync(join(folder, 'smiles.json'), 'utf8'));

/** What each file leaves unsaid. NSE's has no date at all, so that one is a guess. */
const CHAINS = {
  cboe: {},
  yfinance: { today: '2025-03-10' },
  deribit: { today: '2024-05-23T18:30Z' },
  nse: { today: '2024-03-13', maturity: '2024-12-26' },
};

const ONE = { threads: 1 };

const points = (misses) => (100 * Math.hypot(...misses)) / Math.sqrt(misses.length);

async function timed(job) {
  const start = performance.now();
  const fit = await calibrate(job);
  return { ...fit, seconds: (performance.now() - start) / 1000 };
}

/** The misses of a simulation at the default steps, within two deviations of the money. */
async function simulated({ model, rows }) {
  const near = rows.filter(
    ({ strike, maturity, market }) =>
      Math.abs(Math.log(strike / model.spot)) <= 2 * market * Math.sqrt(maturity),
  );
  const misses = [];
  for (const maturity of new Set(near.map((row) => row.maturity))) {
    const own = near.filter((row) => row.maturity === maturity);
    const payoffs = own.map((row) => outOfTheMoney(model, row));
    const { estimates } = await priceBook({ model, payoffs, paths: 2 ** 17 }, ONE);
    misses.push(
      ...estimates.map(({ value }, i) => impliedBy(model, payoffs[i], value) - own[i].market),
    );
  }
  return misses;
}

async function recovery() {
  const uniform = uniforms(1);
  const fits = [];
  for (let i = 0; i < 200; i++) {
    const truth = randomHeston(uniform);
    const quoted = smilesOf(truth, [0.1, 0.25, 0.5, 1, 2], [70, 80, 90, 100, 110, 120, 135]);
    const fit = await timed({ model: { kind: 'heston', ...quoted } });
    const errors = ['v0', 'kappa', 'theta', 'xi'].map((name) => fit.model[name] / truth[name] - 1);
    fits.push({ ...fit, error: Math.max(...[...errors, fit.model.rho - truth.rho].map(Math.abs)) });
  }
  const worst = (key) => Math.max(...fits.map((fit) => fit[key]));
  printTable('Heston, fitted to its own prices', [
    {
      models: fits.length,
      'recovered to 0.1%': fits.filter(({ error }) => error < 1e-3).length,
      'worst parameter': worst('error'),
      'worst rmse': worst('rmse'),
      warned: fits.filter(({ warnings }) => warnings.length > 0).length,
    },
  ]);
}

async function risks() {
  const maker = {
    kind: 'heston',
    spot: 100,
    rate: 0.03,
    dividend: 0,
    v0: 0.04,
    kappa: 1.5,
    theta: 0.05,
    xi: 0.5,
    rho: -0.7,
  };
  const quoted = smilesOf(maker, [0.25, 0.5, 1, 1.5, 2], [80, 85, 90, 95, 100, 105, 110, 115, 120]);
  const model = { kind: 'local-volatility', ...quoted };
  const settings = { model, paths: 2 ** 18 };
  const rows = [];
  for (const index of [4, 11, 22, 25, 40]) {
    const { strike, maturity, volatility } = quoted.quotes[index];
    const payoff = outOfTheMoney(model, { strike, maturity });
    const result = await greeks(
      { ...settings, payoff, greeks: [`model.quotes[${index}]`, 'model.quotes'] },
      ONE,
    );
    const [own, all] = Object.values(result.greeks);
    const { vega } = analyticGreeks({
      model: { kind: 'black-scholes', spot: 100, rate: 0.03, volatility },
      payoff,
    });
    rows.push({
      strike,
      maturity,
      'own quote, %': (100 * own.value) / vega,
      '±': (100 * own.stdError) / vega,
      'all, %': ((100 * all.value) / vega).toFixed(1),
    });
  }
  printTable("A European's vega by quote, against its Black-Scholes vega", rows);

  const payoff = {
    kind: 'asian',
    type: 'call',
    strike: 100,
    maturity: 2,
    average: 'arithmetic',
    fixings: 24,
  };
  const job = { ...settings, payoff };
  const once = { samples: 2, maxTime: 0 };
  const one = await seconds(() => price(job, ONE), once);
  const cost = async (name) =>
    (await seconds(() => greeks({ ...job, greeks: [name] }, ONE), once)) / one;
  printTable('The cost for an Asian, in prices, with the fit in each', [
    {
      'price, ms': 1000 * one,
      knots: await cost('model.surface.volatilities[*][*]'),
      quotes: await cost('model.quotes[*]'),
    },
  ]);
}

async function dax() {
  const rows = [];
  for (const kind of ['heston', 'bates']) {
    const model = { kind, ...smiles.dax };
    const { rmse, rows: fitted } = await calibrate({ model });
    const ours = await seconds(() => calibrate({ model }));
    const [peer] = python('topics/calibration.py', 'fit', JSON.stringify(model));
    const theirs = peer && {
      QuantLib: peer.squares.toFixed(2),
      'its ms': 1000 * peer.seconds,
      faster: ratio(peer.seconds / ours),
    };
    rows.push({
      kind,
      'points²': (1e4 * rmse ** 2 * fitted.length).toFixed(2),
      ms: 1000 * ours,
      ...theirs,
    });
  }
  printTable('The DAX', rows);
}

async function surfaces() {
  const rows = [];
  for (const set of ['sx5e', 'spx1995', 'extreme']) {
    const job = { model: { kind: 'local-volatility', ...smiles[set] } };
    const fit = await timed(job);
    rows.push({
      set,
      quotes: fit.rows.length,
      'first, s': fit.seconds,
      'best, s': await seconds(() => calibrate(job), { samples: 3 }),
      'fit, points': 100 * fit.rmse,
      'simulated, points': points(await simulated(fit)),
    });
  }
  printTable('Local volatility', rows);
}

async function chains() {
  const rows = [];
  for (const [source, options] of Object.entries(CHAINS)) {
    const name = readdirSync(join(folder, 'chains')).find((file) => file.startsWith(source));
    const { today, spot, quotes } = readChain(readFileSync(join(folder, 'chains', name)), options);
    for (const kind of ['local-volatility', 'bates', 'heston']) {
      const fit = await timed({ today, model: { kind, spot, quotes } });
      const inside = fit.rows.filter(({ withinSpread }) => withinSpread).length / fit.rows.length;
      rows.push({
        source,
        kind,
        quotes: fit.rows.length.toLocaleString('en-US'),
        'rmse, points': 100 * fit.rmse,
        'in spread, %': fit.rows[0].withinSpread === undefined ? '' : 100 * inside,
        seconds: fit.seconds,
        warnings: fit.warnings.length,
      });
    }
  }
  printTable('Chains', rows);
}

const parts = folder ? { dax, surfaces, chains, recovery, risks } : { recovery, risks };
for (const name of asked.length > 0 ? asked : Object.keys(parts)) await parts[name]();
if (!folder) console.log('\nFor real markets, run this script with a folder of them.');
