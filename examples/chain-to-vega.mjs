// From an option chain to a barrier option's price, and its vega by quote.
import { analytic, calibrate, greeks } from 'pathwise';
import { readChain } from 'pathwise/chain';

// A chain as a broker might export it. This one is made up, from a Heston model.
const today = '2027-01-04';
const market = { spot: 100, rate: 0.04, dividend: 0.015 };
const maker = { kind: 'heston', ...market, v0: 0.04, kappa: 1.5, theta: 0.05, xi: 0.5, rho: -0.7 };
const lines = ['Expiry,Strike,Type,Bid,Ask'];
for (const maturity of ['2027-04-16', '2027-07-16', '2027-12-17']) {
  for (const strike of [70, 80, 90, 100, 110, 120]) {
    for (const type of ['call', 'put']) {
      const payoff = { kind: 'european', type, strike, maturity };
      const value = analytic({ today, model: maker, payoff });
      const [bid, ask] = [value - 0.02, value + 0.02].map((side) => Math.max(side, 0).toFixed(2));
      lines.push([maturity, strike, type, bid, ask].join());
    }
  }
}

// With a real file this is readChain(await readFile(path)). Parity gives the spot and the rates.
const { quotes } = readChain(lines.join('\n'), { today });
const model = { kind: 'local-volatility', quotes };

const fit = await calibrate({ today, model });
const inside = fit.rows.filter(({ withinSpread }) => withinSpread).length;
console.log(
  `Spot ${fit.model.spot.toFixed(2)}, ${inside} of ${fit.rows.length} quotes inside their spread`,
);

const payoff = {
  kind: 'barrier',
  type: 'put',
  knock: 'down-in',
  strike: 100,
  barrier: 80,
  monitoring: 'continuous',
  maturity: '2027-12-17',
};
const result = await greeks({ today, model, payoff, greeks: ['model.quotes[*]'], paths: 2 ** 15 });
console.log(`Down-and-in put: ${result.value.toFixed(3)} ± ${result.stdError.toFixed(3)}`);

const vegas = {};
for (const { index, strike } of fit.rows) {
  const { maturity } = quotes[index];
  vegas[maturity] ??= {};
  vegas[maturity][strike] = Number(
    (result.greeks[`model.quotes[${index}]`].value / 100).toFixed(3),
  );
}
console.log('Its change for one point of each quote, by expiry and strike:');
console.table(vegas);
