// Greeks, against differences of closed forms.
import * as draws from '../support/draws.mjs';

const STANDARD = ['delta', 'gamma', 'vega', 'rho', 'theta'];
const FURTHER = ['vanna', 'volga', 'decay'];

function withVolatility(model, move) {
  if (model.v0 === undefined) return { ...model, volatility: model.volatility + move };
  return { ...model, v0: (Math.sqrt(model.v0) + move) ** 2 };
}

/** Richardson's extrapolation of a central difference, and how far it is from the next best. */
function extrapolated(difference) {
  const [wide, middle, narrow] = [2, 1, 0.5].map(difference);
  const [rough, fine] = [(4 * middle - wide) / 3, (4 * narrow - middle) / 3];
  return [fine, Math.abs(fine - rough)];
}

/**
 * `worth(model, date)` is the price with each date of the payoff mapped by `date`. The steps are
 * short against the `first` date and, for the spot, against the `room` to a barrier.
 */
function greeksCase(
  draw,
  setting,
  payoff,
  worth,
  { first = payoff.maturity, room = 1e9, names } = {},
) {
  const { model, maturity, deviation } = setting;
  const spread = deviation * Math.sqrt(first / maturity);
  const diffusion = (model.volatility ?? Math.sqrt(model.v0)) * Math.sqrt(first);
  const ds = Math.min(0.02 * model.spot * Math.min(spread, diffusion, 1), room / 4);
  const dv = 0.01 * (model.volatility ?? Math.sqrt(model.v0));
  const [dr, dt] = [(0.01 * Math.min(deviation, 1)) / maturity, 0.005 * first];
  const at = ({ s = 0, v = 0, r = 0 }, date = (time) => time) =>
    worth({ ...withVolatility(model, v), spot: model.spot + s, rate: model.rate + r }, date);
  const slope = (f, step) => (k) => (f(k * step) - f(-k * step)) / (2 * k * step);
  const bend = (f, step) => (k) => (f(k * step) - 2 * f(0) + f(-k * step)) / (k * step) ** 2;
  const differences = {
    delta: slope((s) => at({ s }), ds),
    gamma: bend((s) => at({ s }), ds),
    vega: slope((v) => at({ v }), dv),
    rho: slope((r) => at({ r }), dr),
    theta: slope((less) => at({}, (time) => time * (1 - less / maturity)), 0.005 * maturity),
    decay: slope((passed) => at({}, (time) => time - passed), dt),
    volga: bend((v) => at({ v }), dv),
    vanna: (k) => slope((v) => slope((s) => at({ s, v }), ds)(k), dv)(k),
  };
  const greeks = names ?? draw.pick(STANDARD, STANDARD, FURTHER);
  const found = greeks.map((name) => [name, extrapolated(differences[name])]);
  return {
    function: 'greeks',
    job: { model, payoff, greeks },
    right: Object.fromEntries(found.map(([name, [value]]) => [name, value])),
    rightError: Object.fromEntries(found.map(([name, [, error]]) => [name, error + 1e-9])),
    size: at({}),
  };
}

const closed =
  ({ analytic }, payoff) =>
  (model, date) => {
    const fixings = payoff.fixings && { fixings: payoff.fixings.map(date) };
    return analytic({ model, payoff: { ...payoff, ...fixings, maturity: date(payoff.maturity) } });
  };

const terminal = (drawSetting) => (draw, api) => {
  const setting = drawSetting(draw);
  const terms = draws.european(draw, setting, 2.5);
  const payoff = draw.pick(terms, { ...terms, kind: 'digital', pays: draw.pick('cash', 'asset') });
  return greeksCase(draw, setting, payoff, closed(api, payoff));
};

const moderate = (draw) => draws.blackScholes(draw, draw.scale(0.03, 0.7), draw.scale(0.003, 5));

function nearBarrier(draw, api) {
  const setting = moderate(draw);
  const [side, sign] = draw.pick(['up', 1], ['down', -1]);
  const barrier = draws.SPOT * Math.exp(sign * setting.deviation * draw.scale(0.005, 2));
  const common = { barrier, monitoring: 'continuous', maturity: setting.maturity };
  const knock = { knock: `${side}-${draw.pick('in', 'out')}`, rebate: draw.pick(0, 2) };
  const option = { ...draws.european(draw, setting, 1.5), ...common, ...knock, kind: 'barrier' };
  const payoff = draw.pick(option, option, { ...common, kind: 'touch', direction: side });
  const room = Math.abs(barrier - draws.SPOT);
  return greeksCase(draw, setting, payoff, closed(api, payoff), { room });
}

function asian(draw, api) {
  const setting = moderate(draw);
  const [count, start] = [draw.pick(2, 5, 12, 50), draw.between(0.02, 0.5)];
  const share = (i) => start + ((1 - start) * i) / (count - 1);
  const fixings = Array.from({ length: count }, (_, i) => setting.maturity * Math.min(1, share(i)));
  const terms = draws.european(draw, setting, 1.2);
  const payoff = { ...terms, kind: 'asian', average: 'geometric', fixings };
  return greeksCase(draw, setting, payoff, closed(api, payoff), { first: fixings[0] });
}

/** A script that pays a digital or a call within days, and a call long after. */
function beforeDate(draw, { analytic }) {
  const setting = draws.blackScholes(draw, draw.scale(0.05, 0.5), draw.scale(0.25, 5));
  const { model, maturity } = setting;
  const first = draw.scale(1 / 365, 0.05);
  const strike =
    model.spot * Math.exp(model.volatility * Math.sqrt(first) * draw.between(-2.5, 2.5));
  const [text, early] = draw.pick(
    ['if (S > K) pay(5)', { kind: 'digital', pays: 'cash', cash: 5 }],
    ['pay(2.5 + 2.5 * abs(S - K) / (S - K))', { kind: 'digital', pays: 'cash', cash: 5 }],
    ['pay(max(S - K, 0))', { kind: 'european' }],
  );
  const events = [
    { at: [first], do: text },
    { at: draw.pick(1, 30), do: 'pay(0 * S)' },
    { at: [maturity], do: 'pay(max(S - 100, 0))' },
  ];
  const calls = [
    { ...early, type: 'call', strike, maturity: first },
    { kind: 'european', type: 'call', strike: 100, maturity },
  ];
  const worth = (moved, date) =>
    calls.reduce((sum, payoff) => sum + closed({ analytic }, payoff)(moved, date), 0);
  const payoff = { kind: 'script', maturity, parameters: { K: strike }, events };
  const names = ['delta', 'gamma', 'vega', 'decay'];
  return greeksCase(draw, setting, payoff, worth, { first, names });
}

export const families = {
  'greeks-black-scholes': terminal(moderate),
  'greeks-merton': terminal(draws.merton),
  'greeks-heston': terminal(draws.heston),
  'greeks-bates': terminal(draws.bates),
  'greeks-barrier': nearBarrier,
  'greeks-asian': asian,
  'greeks-before-date': beforeDate,
};
