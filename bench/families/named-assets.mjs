// Assets with models of their own. Whatever the others do, each must reprice its own vanillas.
import * as draws from '../support/draws.mjs';

function skewed(draw) {
  const { model, ...setting } = draws.blackScholes(draw, draw.scale(0.1, 0.5), draw.scale(0.05, 3));
  const { volatility, ...market } = model;
  const [spots, skew] = [[40, 70, 100, 130, 200], draw.between(-0.8, 0.2)];
  const volatilities = [spots.map((spot) => volatility * (spot / draws.SPOT) ** skew)];
  const surface = { times: [0], spots, volatilities };
  return { ...setting, model: { ...market, kind: 'local-volatility', surface } };
}

/** The asset among one or two others, and a script that pays a European on it. */
function among(draw, asset, { type, strike, maturity }) {
  const other = (name) => ({
    name,
    model: draw.pick(draws.blackScholes, draws.heston, skewed)(draw).model,
  });
  const assets = draw.pick(['B'], ['B', 'C']).map(other);
  assets.splice(draw.pick(0, 1), 0, { name: 'A', ...asset });
  const shares = assets.map(() => draw.between(-1, 1));
  const correlation = shares.map((a, i) => shares.map((b, j) => (i === j ? 1 : a * b)));
  const gain = type === 'call' ? `A - ${strike}` : `${strike} - A`;
  return {
    model: { kind: 'multi-asset', rate: asset.model.rate, assets, correlation },
    payoff: { kind: 'script', maturity, events: [{ at: [maturity], do: `pay(max(${gain}, 0))` }] },
  };
}

function heston(draw, api) {
  const setting = draws.heston(draw);
  const terms = draws.european(draw, setting, 2.5);
  const alone = draws.closedForm(api, setting.model, terms);
  return { ...alone, job: among(draw, { model: setting.model }, terms) };
}

function quanto(draw, api) {
  const setting = draws.blackScholes(draw, draw.scale(0.05, 0.6), draw.scale(0.01, 5));
  const { model } = setting;
  const terms = draws.european(draw, setting, 2.5);
  const rate = { volatility: draw.scale(0.03, 0.3), correlation: draw.between(-1, 1) };
  const dividend = model.dividend + rate.correlation * rate.volatility * model.volatility;
  const alone = draws.closedForm(api, { ...model, dividend }, terms);
  return { ...alone, job: among(draw, { model, quanto: rate }, terms) };
}

function localVolatility(draw) {
  const setting = skewed(draw);
  const terms = draws.european(draw, setting, 2.5);
  return {
    job: among(draw, { model: setting.model }, terms),
    others: [[-1, { model: setting.model, payoff: terms }]],
    right: 0,
    size: draws.SPOT * setting.deviation,
  };
}

export const families = {
  'multi-asset-heston': heston,
  'multi-asset-quanto': quanto,
  'multi-asset-local': localVolatility,
};
