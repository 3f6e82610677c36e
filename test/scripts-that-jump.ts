import fc from 'fast-check';

export const threeAssets = {
  kind: 'multi-black-scholes',
  rate: 0.03,
  assets: [0.2, 0.25, 0.3].map((volatility) => ({ spot: 100, volatility })),
  correlation: [
    [1, 0.6, 0.5],
    [0.6, 1, 0.7],
    [0.5, 0.7, 1],
  ],
};
const worst = 'min(S[0], S[1], S[2])';

export const autocallable = {
  kind: 'script',
  maturity: 2,
  state: { alive: 1, hit: 0 },
  events: [
    { at: 104, do: `if (${worst} < 70) hit = 1` },
    { at: 4, do: `if (alive && ${worst} >= 100) { pay(100 + 5 * t); alive = 0 }` },
    { at: [2], do: `if (alive) pay(hit ? min(100, ${worst}) : 100)` },
  ],
};

/** Scripts on `threeAssets` that compare amounts with levels, and with each other if `mutual`. */
export function scriptsThatJump(mutual: boolean) {
  const level = fc.integer({ min: 80, max: 125 });
  const amount = fc.constantFrom('S[0]', 'S[1]', worst, 'max(S[0], S[2])', '200 - S[1]', 'low');
  const comparison = fc
    .tuple(amount, fc.constantFrom('<', '<=', '>', '>='), mutual ? fc.oneof(level, amount) : level)
    .map((parts) => parts.join(' '));
  const condition = fc
    .tuple(comparison, fc.constantFrom('&&', '||'), fc.oneof(comparison, fc.constant('!flag')))
    .map((parts) => parts.join(' '));
  const action = fc.constantFrom('flag = 1', 'flag = 0', 'pay(S[2] / 10)');
  const statement = fc.tuple(condition, action).map(([test, act]) => `if (${test}) ${act}`);
  return fc.array(statement, { minLength: 1, maxLength: 3 }).map((statements) => ({
    kind: 'script',
    maturity: 1,
    state: { flag: 0, low: 110.5 },
    events: [
      { at: 4, do: `low = min(low, S[0]); ${statements.join('; ')}` },
      { at: [1], do: 'pay(10 * flag + (low + S[1]) / 10)' },
    ],
  }));
}
