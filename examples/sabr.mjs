// The smile of the SABR model, which is not built in:
//   dF = a F^β dW,   da = ν a dB,   dW dB = ρ dt.
import { impliedVolatility, priceBook } from 'pathwise';

const payoffs = [80, 90, 100, 110, 120].map((strike) => ({
  kind: 'european',
  type: strike < 100 ? 'put' : 'call',
  strike,
  maturity: 1,
}));

const { estimates } = await priceBook({
  model: {
    kind: 'sde',
    parameters: { beta: 0.7, nu: 0.4 },
    state: {
      F: { initial: 100, drift: '0', diffusion: 'a * max(F, 0) ** beta' },
      a: { initial: 0.8, drift: '0', diffusion: 'nu * a' },
    },
    correlation: [
      [1, -0.3],
      [-0.3, 1],
    ],
  },
  payoffs,
  paths: 2 ** 17,
});

const model = { kind: 'black-scholes', spot: 100, rate: 0 };

export const smile = payoffs.map((payoff, i) => ({
  strike: payoff.strike,
  volatility: impliedVolatility({ model, payoff, price: estimates[i].value }),
}));

for (const { strike, volatility } of smile) {
  console.log(`SABR at strike ${strike}: implied volatility ${(100 * volatility).toFixed(2)}%`);
}
