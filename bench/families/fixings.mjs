// Payoffs on many dates, held to a tolerance, which is when 'auto' pre-integrates or hedges them.
// Under Black-Scholes their true values come from carrying a density from date to date.
import * as draws from '../support/draws.mjs';

const REACH = 9;
const density = (x, deviation) =>
  Math.exp(-0.5 * (x / deviation) ** 2) / (deviation * Math.sqrt(2 * Math.PI));

const moderate = (draw) => draws.blackScholes(draw, draw.scale(0.05, 0.7), draw.scale(0.05, 5));
const effortFor = (draw, right) => ({ tolerance: draw.scale(2e-4, 5e-3) * Math.max(right, 0.5) });

/** The mean and the deviation of a log return between two dates. */
function returnsOf({ rate, dividend, volatility }, period) {
  return [(rate - dividend - volatility ** 2 / 2) * period, volatility * Math.sqrt(period)];
}

/**
 * The sum of the fixings is S exp(Yₙ), where Yₖ = R + log(1 + exp(Yₖ₋₁)) (Carverhill and Clewlow 1990).
 * The trapezoid rule is exact to rounding on these densities, and the last return is Black's formula.
 */
function arithmeticAsian({ analytic }, model, { type, strike, maturity, fixings }) {
  const period = maturity / fixings;
  const [drift, deviation] = returnsOf(model, period);
  const step = deviation / 1.5;
  let [points, centre] = [[{ at: 0, mass: 1 }], 0];
  for (let date = 1; date < fixings; date++) {
    const half = Math.ceil(1.5 * REACH * Math.sqrt(date));
    const before = points;
    points = Array.from({ length: 2 * half + 1 }, (_, i) => {
      const y = centre + drift + (i - half) * step;
      const sum = before.reduce((all, x) => all + x.mass * density(y - x.at - drift, deviation), 0);
      return { at: Math.log1p(Math.exp(y)), mass: sum * step };
    });
    centre = points[half].at;
  }
  const payoff = { kind: 'european', type, strike, maturity: period };
  const given = ({ at }) =>
    analytic({ model: { ...model, spot: (model.spot * Math.exp(at)) / fixings }, payoff });
  const mean = points.reduce((all, point) => all + point.mass * given(point), 0);
  return mean * Math.exp(-model.rate * (maturity - period));
}

/** Simpson's rule carries the density of the surviving paths, by their distance from the barrier. */
function knockOut({ analytic }, model, { type, strike, maturity, barrier, knock, monitoring }) {
  const period = maturity / monitoring;
  const [drift, deviation] = returnsOf(model, period);
  const side = knock.startsWith('down') ? 1 : -1;
  const [start, step, band] = [side * Math.log(model.spot / barrier), deviation / 12, 12 * REACH];
  const furthest = start + monitoring * Math.abs(drift) + REACH * deviation * Math.sqrt(monitoring);
  const count = 2 * Math.ceil(furthest / step / 2);
  const weight = (i) => (step / 3) * (i === 0 ? 1 : 2 + 2 * (i % 2));
  const move = (by) => density(by - side * drift, deviation);
  const kernel = Float64Array.from({ length: 2 * band + 1 }, (_, i) => move((i - band) * step));
  let masses = Float64Array.from({ length: count }, (_, i) => weight(i) * move(i * step - start));
  for (let date = 2; date < monitoring; date++) {
    masses = masses.map((_, i, before) => {
      let sum = 0;
      for (let j = Math.max(0, i - band); j <= Math.min(count - 1, i + band); j++)
        sum += before[j] * kernel[i - j + band];
      return weight(i) * sum;
    });
  }
  const lastPeriod = (spot) => {
    const value = (terms) =>
      analytic({ model: { ...model, spot }, payoff: { type, maturity: period, ...terms } });
    const whole = value({ kind: 'european', strike });
    const edge = (type === 'call' ? Math.max : Math.min)(strike, barrier);
    const cash = Math.abs(edge - strike);
    const beyond =
      value({ kind: 'european', strike: edge }) +
      cash * value({ kind: 'digital', pays: 'cash', strike: edge });
    return (type === 'call') === (side === 1) ? beyond : whole - beyond;
  };
  const mean = masses.reduce(
    (all, mass, i) => all + mass * lastPeriod(barrier * Math.exp(side * i * step)),
    0,
  );
  return mean * Math.exp(-model.rate * (maturity - period));
}

/** `disguise` gives another model with the same paths. */
const asian = (disguise) => (draw, api) => {
  const setting = moderate(draw);
  const terms = draws.european(draw, setting, 1.5);
  const payoff = { ...terms, kind: 'asian', average: 'arithmetic', fixings: draw.pick(2, 12, 52) };
  const right = arithmeticAsian(api, setting.model, payoff);
  const job = { model: disguise(setting.model), payoff };
  return { job, right, rightError: 1e-11, effort: effortFor(draw, right) };
};

/** `write` gives another payoff that pays the same. */
const barrier = (write) => (draw, api) => {
  const setting = moderate(draw);
  const { model } = setting;
  const payoff = draws.barrier(draw, setting, draw.pick(12, 26, 100));
  const { type, strike, maturity, knock } = payoff;
  const whole = api.analytic({ model, payoff: { kind: 'european', type, strike, maturity } });
  const out = knockOut(api, model, payoff);
  const right = knock.endsWith('out') ? out : whole - out;
  // A payoff that next to never pays would run until its paths ran out.
  if (right < 1e-3) return barrier(write)(draw, api);
  const job = { model, payoff: write(payoff) };
  return { job, right, rightError: 2e-6 * whole, effort: effortFor(draw, right) };
};

function asScript({ type, strike, maturity, barrier, knock, monitoring }) {
  const gain = type === 'call' ? `S - ${strike}` : `${strike} - S`;
  const events = [
    { at: monitoring, do: `if (S ${knock.startsWith('up') ? '>=' : '<='} ${barrier}) hit = 1` },
    { at: [maturity], do: `if (${knock.endsWith('in') ? 'hit' : '!hit'}) pay(max(${gain}, 0))` },
  ];
  return { kind: 'script', maturity, state: { hit: 0 }, events };
}

function asSurface({ volatility, ...market }) {
  const row = [volatility, volatility];
  const surface = { times: [0, 1], spots: [50, 200], volatilities: [row, row] };
  return { ...market, kind: 'local-volatility', surface };
}

/** With no carry and no correlation, put-call symmetry prices it (Carr, Ellis and Gupta 1998). */
function hestonBarrier(draw, api) {
  const setting = draws.heston(draw);
  const model = { ...setting.model, dividend: setting.model.rate, rho: 0 };
  const { maturity, deviation } = setting;
  const level = draw.level(draws.SPOT, deviation, -2, -0.2);
  const strike = draw.level(level, deviation, 0.01, 2);
  const european = (type, at) =>
    api.analytic({ model, payoff: { kind: 'european', type, strike: at, maturity } });
  const knockedIn = (strike / level) * european('put', level ** 2 / strike);
  const knock = draw.pick('down-in', 'down-out');
  const right = knock === 'down-in' ? knockedIn : european('call', strike) - knockedIn;
  const terms = { type: 'call', strike, maturity, barrier: level, monitoring: 'continuous' };
  const effort = { tolerance: draw.scale(0.005, 0.02) * Math.max(right, 2) };
  return { job: { model, payoff: { kind: 'barrier', knock, ...terms } }, right, effort };
}

export const families = {
  'arithmetic-asian': asian((model) => model),
  'local-asian': asian(asSurface),
  'discrete-barrier': barrier((payoff) => payoff),
  'script-barrier': barrier(asScript),
  'heston-barrier': hestonBarrier,
};
