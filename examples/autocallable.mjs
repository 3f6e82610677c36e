// A three-year note on the worst of three shares. It is called on the first anniversary at which
// all three are at or above their start, with 8% for each year gone by. If it never is, it repays
// 100, unless the worst share has lost more than 40%: then it repays that share's performance.
import { price } from 'pathwise';

export const note = await price({
  model: {
    kind: 'multi-black-scholes',
    rate: 0.03,
    assets: [
      { spot: 100, volatility: 0.2, dividend: 0.01 },
      { spot: 50, volatility: 0.25, dividend: 0.02 },
      { spot: 20, volatility: 0.3 },
    ],
    correlation: [
      [1, 0.6, 0.5],
      [0.6, 1, 0.4],
      [0.5, 0.4, 1],
    ],
  },
  payoff: {
    kind: 'script',
    maturity: 3,
    parameters: { coupon: 0.08, protection: 0.6 },
    state: { alive: 1, worst: 1 },
    events: [
      {
        at: [1, 2, 3],
        do: `worst = min(S[0] / 100, S[1] / 50, S[2] / 20)
             if (alive && worst >= 1) { pay(100 * (1 + coupon * t)); alive = 0 }`,
      },
      { at: [3], do: 'if (alive) pay(worst < protection ? 100 * worst : 100)' },
    ],
  },
  tolerance: 0.02,
});

console.log(`Worst-of autocallable: ${note.value.toFixed(3)} ± ${note.stdError.toFixed(3)}`);
