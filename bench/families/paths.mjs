// Payoffs on the whole path that have a closed form under Black-Scholes.
import * as draws from '../support/draws.mjs';

const PAYOFFS = {
  barrier: (draw, setting) => ({ ...draws.barrier(draw, setting), rebate: draw.pick(0, 0, 2) }),
  touch(draw, setting) {
    const { barrier, knock, maturity, monitoring } = draws.barrier(draw, setting);
    return { kind: 'touch', barrier, direction: knock.split('-')[0], maturity, monitoring };
  },
  lookback(draw, setting) {
    const terms = draws.european(draw, setting, 6);
    const strike = draw.pick('floating', terms.strike, terms.strike);
    return { ...terms, kind: 'lookback', strike, monitoring: 'continuous' };
  },
  'geometric-asian'(draw, setting) {
    const terms = draws.european(draw, setting, 2.5);
    const strike = draw.pick('floating', terms.strike, terms.strike);
    const fixings = draw.pick(2, 12, 52, 'continuous');
    return { ...terms, kind: 'asian', average: 'geometric', strike, fixings };
  },
};

const under = (drawSetting, name) => (draw, api) => {
  const setting = drawSetting(draw);
  const payoff = PAYOFFS[name ?? draw.pick(...Object.keys(PAYOFFS))](draw, setting);
  return draws.closedForm(api, setting.model, payoff);
};

export const families = {
  ...Object.fromEntries(
    Object.keys(PAYOFFS).map((name) => [name, under(draws.blackScholes, name)]),
  ),
  'wild-path': under(draws.wild),
};
