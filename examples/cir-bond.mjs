// A five-year zero-coupon bond under the short rate of Cox, Ingersoll and Ross. A second state adds
// up the rate, so each path is discounted by its own interest.
import { price } from 'pathwise';

export const bond = await price({
  model: {
    kind: 'sde',
    parameters: { kappa: 0.5, theta: 0.05, sigma: 0.15 },
    state: {
      r: { initial: 0.03, drift: 'kappa * (theta - r)', diffusion: 'sigma * sqrt(max(r, 0))' },
      interest: { initial: 0, drift: 'r', diffusion: '0' },
    },
  },
  payoff: { kind: 'script', maturity: 5, events: [{ at: [5], do: 'pay(exp(-interest))' }] },
  steps: 500,
  tolerance: 1e-4,
});

console.log(`CIR bond: ${bond.value.toFixed(5)} ± ${bond.stdError.toFixed(5)}`);
