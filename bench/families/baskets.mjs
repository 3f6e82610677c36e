// Options on two assets. Given the first, each is a sum of Black's formulas on the second, and
// Simpson's rule integrates over the first.
import { optionType, SPOT } from '../support/draws.mjs';

const PANELS = 300;

function simpson(f, from, to) {
  const step = (to - from) / (2 * PANELS);
  let sum = f(from) + f(to);
  for (let i = 1; i < 2 * PANELS; i++) sum += (i % 2 ? 4 : 2) * f(from + i * step);
  return (sum * step) / 3;
}

/** What is paid on average, given the first asset `a` and the options on the second. */
const GIVEN_FIRST = {
  'sum call': (a, strike, { call }) => call(strike - a),
  'sum put': (a, strike, { put }) => put(strike - a),
  'max call': (a, strike, { call }) => Math.max(a - strike, 0) + call(Math.max(a, strike)),
  'max put': (a, strike, { put }) => (a < strike ? put(strike) - put(a) : 0),
  'min call': (a, strike, { call }) => (a > strike ? call(strike) - call(a) : 0),
  'min put': (a, strike, { put }) => Math.max(strike - a, 0) + put(Math.min(a, strike)),
  'spread call': (a, strike, { put }) => put(a - strike),
  'spread put': (a, strike, { call }) => call(a - strike),
};

function trueValue({ analytic }, { rate, assets, correlation }, payoff) {
  const { type, strike, maturity, of = 'spread' } = payoff;
  const rho = correlation[0][1];
  const [first, second] = assets.map(({ volatility }) => volatility * Math.sqrt(maturity));
  const [near, far] = assets.map(({ spot }) => spot * Math.exp(rate * maturity));
  const volatility = second * Math.sqrt(1 - rho * rho);
  const integrand = (z) => {
    const spot = far * Math.exp(rho * second * (z - (rho * second) / 2));
    const black = (type, strike) =>
      analytic({
        model: { kind: 'black-scholes', spot, rate: 0, volatility },
        payoff: { kind: 'european', type, strike, maturity: 1 },
      });
    const call = (level) => (level > 0 ? black('call', level) : spot - level);
    const put = (level) => (level > 0 ? black('put', level) : 0);
    const a = near * Math.exp(first * (z - first / 2));
    return GIVEN_FIRST[`${of} ${type}`](a, strike, { call, put }) * Math.exp((-z * z) / 2);
  };
  // The integrand bends where the first asset alone is at the strike.
  const reach = 10 + Math.max(first, second);
  const bend = strike > 0 ? Math.log(strike / near) / first + first / 2 : 0;
  const cut = Math.max(-reach, Math.min(bend, reach));
  const mean = simpson(integrand, -reach, cut) + simpson(integrand, cut, reach);
  return (Math.exp(-rate * maturity) * mean) / Math.sqrt(2 * Math.PI);
}

const twoAssets = (volatilities, maturities) => (draw, api) => {
  const assets = [SPOT, draw.between(70, 130)].map((spot) => ({
    spot,
    volatility: draw.scale(...volatilities),
  }));
  const [rho, maturity] = [draw.between(-0.9, 0.9), draw.scale(...maturities)];
  const correlation = [
    [1, rho],
    [rho, 1],
  ];
  const model = { kind: 'multi-black-scholes', rate: draw.between(0, 0.06), assets, correlation };
  const deviation = ((assets[0].volatility + assets[1].volatility) / 2) * Math.sqrt(maturity);
  const [of, type] = [draw.pick('sum', 'sum', 'max', 'min', 'spread'), optionType(draw)];
  const level = draw.level(SPOT, Math.min(deviation, 1));
  const payoff =
    of === 'spread'
      ? { kind: 'spread', type, strike: level - assets[1].spot, maturity }
      : { kind: 'basket', of, type, strike: of === 'sum' ? 2 * level : level, maturity };
  const right = trueValue(api, model, payoff);
  return { job: { model, payoff }, right, rightError: 1e-6 * right + 1e-14 };
};

/** A script that holds a far call on each of many assets, and so pays in as many ways. */
function manyWays(draw, api) {
  const [count, maturity, rho] = [
    draw.pick(3, 5, 10, 20),
    draw.scale(0.25, 20),
    draw.between(0, 0.7),
  ];
  const assets = Array.from({ length: count }, () => ({
    spot: SPOT,
    volatility: draw.scale(0.2, 1),
  }));
  const correlation = assets.map((_, i) => assets.map((_, j) => (i === j ? 1 : rho)));
  const model = { kind: 'multi-black-scholes', rate: 0, assets, correlation };
  const distance = draw.between(0, 4);
  const calls = assets.map((asset) => {
    const strike = draw.level(
      SPOT,
      asset.volatility * Math.sqrt(maturity),
      distance,
      distance + 0.3,
    );
    const payoff = { kind: 'european', type: 'call', strike, maturity };
    return {
      strike,
      value: api.analytic({ model: { kind: 'black-scholes', rate: 0, ...asset }, payoff }),
    };
  });
  const events = calls.map(({ strike }, i) => ({ at: 1, do: `pay(max(S[${i}] - ${strike}, 0))` }));
  const right = calls.reduce((sum, { value }) => sum + value, 0);
  return { job: { model, payoff: { kind: 'script', maturity, events } }, right };
}

export const families = {
  'many-ways': manyWays,
  basket: twoAssets([0.1, 0.6], [0.1, 10]),
  'wild-basket': twoAssets([0.4, 1.5], [5, 30]),
};
