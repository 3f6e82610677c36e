// A call that is knocked out if the spot is outside 80 to 130 at the end of any week.
import { price } from 'pathwise';

export const option = await price({
  model: { kind: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2 },
  payoff: {
    kind: 'script',
    maturity: 1,
    parameters: { strike: 100, lower: 80, upper: 130 },
    state: { alive: 1 },
    events: [
      { at: 52, do: 'if (S <= lower || S >= upper) alive = 0' },
      { at: [1], do: 'if (alive) pay(max(S - strike, 0))' },
    ],
  },
  tolerance: 0.01,
});

console.log(`Double knock-out call: ${option.value.toFixed(3)} ± ${option.stdError.toFixed(3)}`);
