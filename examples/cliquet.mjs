// A cliquet pays the sum of twelve monthly returns, each held between -2% and 3%, and the sum never
// below zero.
import { price } from 'pathwise';

export const cliquet = await price({
  model: { kind: 'black-scholes', spot: 100, rate: 0.04, volatility: 0.2 },
  payoff: {
    kind: 'script',
    maturity: 1,
    parameters: { notional: 100, floor: -0.02, cap: 0.03 },
    state: { previous: 0, total: 0 },
    events: [
      { at: [0], do: 'previous = S' },
      { at: 12, do: 'total += min(max(S / previous - 1, floor), cap); previous = S' },
      { at: [1], do: 'pay(notional * max(total, 0))' },
    ],
  },
  tolerance: 0.005,
});

console.log(`Cliquet: ${cliquet.value.toFixed(4)} ± ${cliquet.stdError.toFixed(4)}`);
