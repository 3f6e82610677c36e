import { analytic, impliedVolatility } from '../../src/index.js';

export const market = { spot: 100, rate: 0.04, dividend: 0.015 };
export const heston = {
  kind: 'heston',
  ...market,
  v0: 0.04,
  kappa: 1.5,
  theta: 0.05,
  xi: 0.5,
  rho: -0.7,
};
export const jumps = { intensity: 0.4, mean: -0.15, volatility: 0.12 };

const MATURITIES = [0.25, 0.5, 1, 2];
const STRIKES = [80, 85, 90, 95, 100, 105, 110, 115, 120];

export function outOfTheMoney(strike: number, maturity: number) {
  return { kind: 'european', type: strike < 100 ? 'put' : 'call', strike, maturity } as const;
}

export function impliedBy({ spot, rate, dividend }: typeof market, payoff, price: number): number {
  return impliedVolatility({
    model: { kind: 'black-scholes', spot, rate, dividend },
    payoff,
    price,
  });
}

/** A model's own implied volatilities. */
export function volatilitiesOf(model, maturities = MATURITIES, strikes = STRIKES) {
  return maturities.flatMap((maturity) =>
    strikes.map((strike) => {
      const payoff = outOfTheMoney(strike, maturity);
      return {
        maturity,
        strike,
        volatility: impliedBy(model, payoff, analytic({ model, payoff })),
      };
    }),
  );
}

/** Calls and puts, each priced at its own volatility, as a bid and an ask around that price. */
export function chainOf(quotes, exercise = 'european', rates = market) {
  return quotes.flatMap(({ maturity, strike, volatility }) =>
    ['call', 'put'].map((type) => {
      const model = { kind: 'black-scholes', ...rates, volatility };
      const price = analytic({
        model,
        payoff: { kind: exercise, type, strike, maturity },
      } as never);
      const half = 0.002 + 0.005 * price;
      return {
        maturity,
        strike,
        type,
        exercise,
        bid: Math.max(price - half, 0),
        ask: price + half,
      };
    }),
  );
}

export const messages = ({ warnings }) => warnings.map(({ message }) => message).join('\n');
