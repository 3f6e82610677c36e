// Jobs that are hard on the digits of a float: run them with `--precision single`.
import * as draws from '../support/draws.mjs';

const methods = (draw) => draw.pick('auto', 'auto', 'none', { sampling: 'sobol' });

/** A European, a digital, a geometric Asian, or the digital as a script, which nothing smooths. */
function caseOn(draw, api, { model, maturity, forward, deviation }, fixings = 12) {
  const strike = forward * Math.exp(deviation * draw.between(-1.5, 1.5));
  const european = { kind: 'european', type: 'call', strike, maturity };
  const digital = { ...european, kind: 'digital', pays: 'cash' };
  const asian = { ...european, kind: 'asian', average: 'geometric', strike: 'floating', fixings };
  const known = draws.closedForm(api, model, draw.pick(european, digital, digital, asian));
  const events = [{ at: [maturity], do: 'pay(S > K)' }];
  const script = { kind: 'script', maturity, parameters: { K: strike }, events };
  const payoff = known.job.payoff === digital ? draw.pick(digital, script) : known.job.payoff;
  const job = { model, payoff, varianceReduction: methods(draw) };
  return { ...known, job, rightError: 1e-15 * forward, effort: { paths: 2 ** 16 } };
}

const ordinary = (draw) => draws.blackScholes(draw, draw.scale(0.05, 0.5), draw.scale(0.1, 5));

export const families = {
  'tiny-volatility': (draw, api) =>
    caseOn(draw, api, draws.blackScholes(draw, draw.scale(1e-7, 1e-2), draw.scale(0.1, 5))),
  'far-spot'(draw, api) {
    const { model, forward, ...rest } = ordinary(draw);
    const spot = draw.pick(1e-8, 1e9);
    const setting = { ...rest, model: { ...model, spot }, forward: (forward * spot) / draws.SPOT };
    return { ...caseOn(draw, api, setting), rightError: 0 };
  },
  'many-steps'(draw, api) {
    const { job, ...rest } = caseOn(draw, api, ordinary(draw), 10_000);
    return { ...rest, job: { ...job, steps: 10_000 }, effort: { paths: 2 ** 13 } };
  },
  'tight-tolerance'(draw, api) {
    const setting = ordinary(draw);
    const known = draws.closedForm(api, setting.model, draws.european(draw, setting, 1.5));
    return { ...known, effort: { relativeTolerance: draw.scale(2e-7, 1e-5) } };
  },
};
