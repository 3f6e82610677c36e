// Random models and terms over wide ranges, for the families of fresh cases. A setting is a model,
// a maturity, the forward, and roughly the standard deviation of the log spot at that maturity.

export const SPOT = 100;

const market = (draw) => ({
  spot: SPOT,
  rate: draw.between(-0.02, 0.1),
  dividend: draw.pick(0, draw.between(0, 0.06)),
});

function setting(model, maturity, variance) {
  const forward = SPOT * Math.exp((model.rate - model.dividend) * maturity);
  return { model, maturity, forward, deviation: Math.sqrt(variance * maturity) };
}

export function blackScholes(draw, volatility = draw.scale(0.03, 1), maturity = undefined) {
  const model = { kind: 'black-scholes', ...market(draw), volatility };
  return setting(model, maturity ?? draw.scale(0.003, 15), volatility ** 2);
}

/** So much variance that the mean of the spot lies in paths that plain sampling never draws. */
export const wild = (draw) => blackScholes(draw, draw.between(0.6, 1.5), draw.between(5, 30));

export function heston(draw) {
  const [v0, theta] = [draw.scale(0.01, 0.3), draw.scale(0.01, 0.3)];
  const shape = { kappa: draw.scale(0.2, 5), xi: draw.scale(0.1, 1.5) };
  const model = { kind: 'heston', ...market(draw), v0, theta, ...shape };
  model.rho = draw.between(-0.95, 0.6);
  const maturity = draw.scale(0.003, 5);
  const memory = -Math.expm1(-shape.kappa * maturity) / (shape.kappa * maturity);
  return setting(model, maturity, theta + (v0 - theta) * memory);
}

function withJumps(draw, kind, { model, maturity, deviation }) {
  const [intensity, mean] = [draw.scale(0.05, 5), draw.between(-0.3, 0.1)];
  const jumps = { intensity, mean, volatility: draw.scale(0.02, 0.3) };
  const variance = deviation ** 2 / maturity + intensity * (mean ** 2 + jumps.volatility ** 2);
  return setting({ ...model, kind, jumps }, maturity, variance);
}

export const merton = (draw) =>
  withJumps(draw, 'merton', blackScholes(draw, draw.scale(0.05, 0.6), draw.scale(0.003, 10)));

export const bates = (draw) => withJumps(draw, 'bates', heston(draw));

export const optionType = (draw) => draw.pick('call', 'put');

export function european(draw, { maturity, forward, deviation }, reach = 4) {
  const strike = draw.level(forward, deviation, -reach, reach);
  return { kind: 'european', type: optionType(draw), strike, maturity };
}

export function barrier(draw, given, monitoring = 'continuous') {
  const side = draw.pick('up', 'down');
  const distance = side === 'up' ? [0.1, 4] : [-4, -0.1];
  return {
    ...european(draw, given, 3),
    kind: 'barrier',
    knock: `${side}-${draw.pick('in', 'out')}`,
    barrier: draw.level(SPOT, given.deviation, ...distance),
    monitoring,
  };
}

/** The case of a payoff that has a closed form. */
export function closedForm({ analytic }, model, payoff) {
  return { job: { model, payoff }, right: analytic({ model, payoff }), rightError: 1e-13 };
}
