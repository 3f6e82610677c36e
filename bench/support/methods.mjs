// Every method of variance reduction on four kinds of payoff, for the study of coverage.
const METHODS = {
  none: 'none',
  antithetic: { antithetic: true },
  underlying: { controls: ['underlying'] },
  european: { controls: ['european', 'underlying'] },
  'geometric-asian': { controls: ['geometric-asian'] },
  stratified: { sampling: 'stratified' },
  optimal: { sampling: 'stratified', allocation: 'optimal' },
  importance: { importance: true },
  'moment matching': { momentMatching: true },
  sobol: { sampling: 'sobol' },
  conditional: { conditional: true },
  auto: 'auto',
};

const CASES = {
  european: { id: 'bs-call-atm', without: ['european', 'geometric-asian'] },
  asian: { id: 'asian-arith-12-call', without: ['conditional'] },
  barrier: { id: 'barrier-up-out-call', without: ['geometric-asian'] },
  'discrete barrier': { id: 'barrier-discrete-out-rebate', without: ['geometric-asian'] },
  lookback: { id: 'lookback-floating-put', without: ['geometric-asian', 'conditional'] },
};

/** Left out are the methods that a payoff refuses, and a European as its own control. */
export function coverageCases(referencePrices) {
  return Object.entries(CASES).flatMap(([name, { id, without }]) => {
    const { model, payoff, value } = referencePrices.find((reference) => reference.id === id);
    return Object.entries(METHODS)
      .filter(([method]) => !without.includes(method))
      .map(([method, varianceReduction]) => ({
        name,
        method,
        job: { model, payoff, varianceReduction },
        value,
      }));
  });
}
