// Random models and their smiles, for the topics on formulas and fits.
import { analytic, impliedVolatility } from 'pathwise';

/** The generator of Park and Miller, which is plenty for choosing cases. */
export function uniforms(seed) {
  let state = seed;
  return (low, high) => {
    state = (state * 48271) % 2147483647;
    return low + ((high - low) * state) / 2147483647;
  };
}

export function randomHeston(uniform) {
  return {
    kind: 'heston',
    spot: 100,
    rate: uniform(0, 0.06),
    dividend: uniform(0, 0.03),
    v0: uniform(0.08, 0.6) ** 2,
    kappa: uniform(0.2, 6),
    theta: uniform(0.08, 0.6) ** 2,
    xi: uniform(0.1, 1.5),
    rho: uniform(-0.95, 0.5),
  };
}

export function outOfTheMoney({ spot }, { strike, maturity }) {
  return { kind: 'european', type: strike < spot ? 'put' : 'call', strike, maturity };
}

export function impliedBy({ spot, rate, dividend }, payoff, price) {
  return impliedVolatility({
    model: { kind: 'black-scholes', spot, rate, dividend },
    payoff,
    price,
  });
}

/** The model's market, with its own implied volatilities as quotes. */
export function smilesOf(model, maturities, strikes) {
  const quotes = maturities.flatMap((maturity) =>
    strikes.map((strike) => {
      const payoff = outOfTheMoney(model, { strike, maturity });
      return {
        maturity,
        strike,
        volatility: impliedBy(model, payoff, analytic({ model, payoff })),
      };
    }),
  );
  return { spot: model.spot, rate: model.rate, dividend: model.dividend, quotes };
}
