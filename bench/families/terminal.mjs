// Europeans and digitals under every model that has a closed form for them.
import * as draws from '../support/draws.mjs';

const digital = (draw, terms) => ({ ...terms, kind: 'digital', pays: draw.pick('cash', 'asset') });

const under = (drawSetting) => (draw, api) => {
  const setting = drawSetting(draw);
  const terms = draws.european(draw, setting);
  return draws.closedForm(api, setting.model, draw.pick(terms, digital(draw, terms)));
};

function gaussian(draw, api) {
  const common = { x0: draw.between(-5, 5), sigma: draw.scale(0.1, 5) };
  const reverting = { kappa: draw.scale(0.1, 10), theta: draw.between(-5, 5) };
  const model = { kind: 'ornstein-uhlenbeck', ...common, ...reverting };
  const maturity = draw.scale(0.01, 10);
  const [{ mean, variance }] = Object.values(api.moments(model, maturity));
  const strike = mean + Math.sqrt(variance) * draw.between(-4, 4);
  const terms = { kind: 'european', type: draws.optionType(draw), strike, maturity };
  return draws.closedForm(api, model, draw.pick(terms, digital(draw, terms)));
}

export const families = {
  'black-scholes': under(draws.blackScholes),
  'wild-european': under(draws.wild),
  heston: under(draws.heston),
  merton: under(draws.merton),
  bates: under(draws.bates),
  'ornstein-uhlenbeck': gaussian,
};
