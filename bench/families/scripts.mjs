// Scripts whose value is that of built-in payoffs.
import * as draws from '../support/draws.mjs';

const SIGNS = { call: '', put: '-' };
const intrinsic = ({ type, strike }, level = 'S') => `max(${SIGNS[type]}(${level} - ${strike}), 0)`;

const scriptOf = (maturity, events, state) => ({ kind: 'script', maturity, events, state });

/** The sum of up to three Europeans, which may pay in both tails. */
const europeans = (drawSetting) => (draw, api) => {
  const setting = drawSetting(draw);
  const { model, maturity } = setting;
  const legs = Array.from({ length: draw.pick(1, 2, 3) }, () => draws.european(draw, setting));
  const events = legs.map((leg) => ({ at: [maturity], do: `pay(${intrinsic(leg)})` }));
  const right = legs.reduce((sum, payoff) => sum + api.analytic({ model, payoff }), 0);
  return { job: { model, payoff: scriptOf(maturity, events) }, right, rightError: 1e-13 };
};

/** A common payoff that holds a rare event: a bond that is lost, or gains, far in a tail. */
function note(draw, api) {
  const { model, maturity, forward, deviation } = draws.blackScholes(draw);
  const type = draws.optionType(draw);
  const strike = draw.level(forward, type === 'call' ? deviation : -deviation, 2, 5);
  const cash = draw.pick(-100, 100);
  const event = { kind: 'digital', type, strike, maturity, pays: 'cash', cash };
  const pays = `pay(100); if (S ${type === 'call' ? '>' : '<'} ${strike}) pay(${cash})`;
  const right = 100 * Math.exp(-model.rate * maturity) + api.analytic({ model, payoff: event });
  return { job: { model, payoff: scriptOf(maturity, [{ at: [maturity], do: pays }]) }, right };
}

function geometricAsian(draw, api) {
  const setting = draws.blackScholes(draw);
  const { model, maturity } = setting;
  const [terms, fixings] = [draws.european(draw, setting, 2.5), draw.pick(4, 12)];
  const events = [
    { at: fixings, do: `total = total + log(S) / ${fixings}` },
    { at: [maturity], do: `pay(${intrinsic(terms, 'exp(total)')})` },
  ];
  const twin = { ...terms, kind: 'asian', average: 'geometric', fixings };
  const { right } = draws.closedForm(api, model, twin);
  return { job: { model, payoff: scriptOf(maturity, events, { total: 0 }) }, right };
}

export const families = {
  script: europeans(draws.blackScholes),
  'script-heston': europeans(draws.heston),
  'wild-script': europeans(draws.wild),
  'script-note': note,
  'script-asian': geometricAsian,
};
