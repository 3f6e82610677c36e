// American options against a binomial tree, with the rule from a lattice and from a regression.
import * as draws from '../support/draws.mjs';

/** The mean of two trees, whose errors have opposite signs. */
function tree({ spot, rate, dividend, volatility }, { type, strike, maturity }, steps) {
  const sign = type === 'call' ? 1 : -1;
  const on = (count) => {
    const dt = maturity / count;
    const up = Math.exp(volatility * Math.sqrt(dt));
    const rise = (Math.exp((rate - dividend) * dt) - 1 / up) / (up - 1 / up);
    const discount = Math.exp(-rate * dt);
    const values = new Float64Array(count + 2);
    for (let step = count; step >= 0; step--) {
      for (let i = 0, level = spot * up ** -step; i <= step; i++, level *= up * up) {
        const kept = discount * (rise * values[i + 1] + (1 - rise) * values[i]);
        values[i] = Math.max(kept, sign * (level - strike));
      }
    }
    return values[0];
  };
  return (on(steps) + on(steps + 1)) / 2;
}

const american = (recast) => (draw) => {
  const setting = draws.blackScholes(draw);
  const strike = draw.level(draws.SPOT, setting.deviation, -2, 2);
  const payoff = { ...draws.european(draw, setting), kind: 'american', strike };
  const [coarse, right] = [1000, 3000].map((steps) => tree(setting.model, payoff, steps));
  const effort = { tolerance: draw.scale(0.001, 0.01) * Math.max(right, 0.5) };
  const job = { model: recast(setting.model), payoff };
  return { job, effort, right, rightError: Math.abs(right - coarse) };
};

export const families = {
  'american-lattice': american((model) => model),
  'american-regression': american(({ volatility, ...market }) => ({
    ...market,
    kind: 'local-volatility',
    surface: { times: [1], spots: [draws.SPOT], volatilities: [[volatility]] },
  })),
};
