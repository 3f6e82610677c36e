// Payoffs with no closed form, held to what they add up to.
import * as draws from '../support/draws.mjs';

const anyModel = (draw) => draw.pick(draws.blackScholes, draws.heston, draws.merton)(draw);

function inPlusOut(draw, api) {
  const setting = anyModel(draw);
  const { model } = setting;
  const payoff = draws.barrier(draw, setting, draw.pick(4, 26));
  const { type, strike, maturity, knock } = payoff;
  const opposite = knock.replace(/in|out/, (way) => (way === 'in' ? 'out' : 'in'));
  return {
    ...draws.closedForm(api, model, { kind: 'european', type, strike, maturity }),
    job: { model, payoff },
    others: [[1, { model, payoff: { ...payoff, knock: opposite } }]],
  };
}

const asianParity = (drawSetting) => (draw) => {
  const setting = drawSetting(draw);
  const { model, maturity } = setting;
  const fixings = draw.pick(3, 12);
  const terms = { ...draws.european(draw, setting, 2), average: 'arithmetic', fixings };
  const [call, put] = ['call', 'put'].map((type) => ({ ...terms, kind: 'asian', type }));
  let forward = 0;
  for (let i = 1; i <= fixings; i++) {
    const carry = ((model.rate - model.dividend) * maturity * i) / fixings;
    forward += (model.spot * Math.exp(carry)) / fixings;
  }
  const right = Math.exp(-model.rate * maturity) * (forward - terms.strike);
  return { job: { model, payoff: call }, others: [[-1, { model, payoff: put }]], right };
};

/** With no dividend and no negative rate, a call is never exercised early. */
function americanCall(draw, api) {
  const setting = draw.pick(draws.blackScholes, draws.wild)(draw);
  const model = { ...setting.model, dividend: 0, rate: Math.abs(setting.model.rate) };
  const terms = { ...draws.european(draw, setting, 2), type: 'call' };
  const payoff = { ...terms, kind: 'american', exercises: draw.pick(4, 12) };
  return { ...draws.closedForm(api, model, terms), job: { model, payoff } };
}

export const families = {
  'in-plus-out': inPlusOut,
  'asian-parity': asianParity(anyModel),
  'wild-asian-parity': asianParity(draws.wild),
  'american-call': americanCall,
};
