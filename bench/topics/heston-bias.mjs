// Bias against time for each Heston scheme on the three cases of Andersen (2008), and the biases that
// the literature reports.
import { analytic, price } from 'pathwise';
import { figure, printTable } from '../support/measure.mjs';
import { readData } from '../support/peers.mjs';

const PATHS = 2 ** 18;
const prices = readData('prices');
const reference = (name) => prices.find(({ id }) => id === name);
const shown = (bias, stdError) => `${bias.toFixed(3)} ± ${stdError.toFixed(3)}`;

// At the money. A put has the call's bias wherever the forward is kept, and a finite variance.
const cases = ['1-k100', '2-k70', '3-k70'].map((name) => {
  const { model, payoff } = reference(`heston-andersen-${name}`);
  return { model, payoff: { ...payoff, type: 'put', strike: 100 } };
});

/** With no `perYear`, the scheme takes its default steps. */
async function row(scheme, perYear) {
  const cells = { scheme, 'steps a year': perYear ?? 'default' };
  for (const [i, job] of cases.entries()) {
    const steps = perYear && perYear * job.payoff.maturity;
    const estimate = await price({ ...job, scheme, steps, paths: PATHS }, { threads: 1 });
    const name = 'I'.repeat(i + 1);
    cells[`bias ${name}`] = shown(estimate.value - analytic(job), estimate.stdError);
    cells[`ms ${name}`] = figure(estimate.elapsedMs, 2);
  }
  return cells;
}

const rows = [];
for (const scheme of [
  'euler',
  'milstein',
  'log-euler',
  'log-milstein',
  'almost-exact',
  'tg',
  'qe',
]) {
  for (const perYear of [1, 4, 16]) rows.push(await row(scheme, perYear));
}
for (const scheme of ['qe', 'choi-kwok', 'broadie-kaya']) rows.push(await row(scheme));
printTable(`A put at the money, ${figure(PATHS, 6)} paths on one thread`, rows);

const published = [];
for (const { case: name, scheme, stepsPerYear, bias, stdError } of readData('bias')) {
  const { model, payoff, value } = reference(name);
  const steps = stepsPerYear * payoff.maturity;
  const estimate = await price({ model, payoff, scheme, steps, paths: PATHS });
  const miss = estimate.value - value - bias;
  published.push({
    case: name,
    scheme: `${scheme.kind}, ${scheme.negative ?? `martingale ${scheme.martingale}`}`,
    'steps a year': stepsPerYear,
    published: shown(bias, stdError),
    measured: shown(estimate.value - value, estimate.stdError),
    'standard errors apart': (miss / Math.hypot(stdError, estimate.stdError)).toFixed(1),
  });
}
printTable('Published biases', published);
