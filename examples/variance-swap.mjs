// The fair strike of a variance swap under Heston: the expected variance of a year's daily log
// returns. The swap's floating leg is priced, and the discounting taken off again.
import { price } from 'pathwise';

const rate = 0.03;

export const leg = await price({
  model: { kind: 'heston', spot: 100, rate, v0: 0.03, kappa: 2, theta: 0.05, xi: 0.4, rho: -0.7 },
  payoff: {
    kind: 'script',
    maturity: 1,
    state: { previous: 0, squares: 0 },
    events: [
      { at: [0], do: 'previous = S' },
      { at: 252, do: 'squares += log(S / previous) ** 2; previous = S' },
      { at: [1], do: 'pay(squares / t)' },
    ],
  },
  tolerance: 1e-4,
});

const volatility = Math.sqrt(leg.value * Math.exp(rate));
console.log(`Variance swap: the fair strike is a volatility of ${(100 * volatility).toFixed(2)}%`);
