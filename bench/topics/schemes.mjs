// What a step of each square-root scheme costs, through `price` on one thread, against its peers.
import { price } from 'pathwise';
import { printTable, ratio, seconds } from '../support/measure.mjs';
import { python, readData, workloads } from '../support/peers.mjs';

/** For one step of one path. */
async function nanoseconds(job) {
  const call = () => price({ ...job, varianceReduction: 'none' }, { threads: 1 });
  return ((await seconds(call, { samples: 4, maxTime: 0.1 })) * 1e9) / (job.paths * job.steps);
}

const { model, payoff } = workloads['heston-qe'];
const uncorrected = (kind) => ({ kind, martingale: false });
const steps = [];
for (const scheme of [
  'qe',
  uncorrected('qe'),
  'tg',
  uncorrected('tg'),
  'almost-exact',
  'log-euler',
  'log-milstein',
  'euler',
  'milstein',
]) {
  const time = await nanoseconds({ model, payoff, scheme, steps: 32, paths: 2 ** 17 });
  const name = scheme.kind ? `${scheme.kind}, no martingale correction` : scheme;
  steps.push({
    scheme: name,
    'ns/step': time,
    'in qe steps': time / (steps[0]?.['ns/step'] ?? time),
  });
}
printTable('A step of Heston', steps);

const exact = [];
for (const sigma of [0.2, 0.6]) {
  const cir = { kind: 'cir', x0: model.v0, kappa: model.kappa, theta: model.theta, sigma };
  const job = { model: cir, payoff: { ...payoff, strike: cir.x0 }, steps: 32, paths: 2 ** 17 };
  const time = await nanoseconds({ ...job, scheme: 'exact' });
  const [numpy] = python('topics/schemes.py', 'numpy', JSON.stringify(cir));
  exact.push({
    'degrees of freedom': (4 * cir.kappa * cir.theta) / sigma ** 2,
    'ns/step': time,
    'NumPy ns': numpy && numpy.seconds * 1e9,
    'against NumPy': numpy && ratio((numpy.seconds * 1e9) / time),
  });
}
printTable("An exact step of CIR, against NumPy's noncentral_chisquare", exact);

const paths = [];
for (const name of ['heston-broadie-kaya-1', 'heston-broadie-kaya-2']) {
  const { model, payoff } = readData('prices').find(({ id }) => id === name);
  const rules = python('topics/schemes.py', 'quantlib', JSON.stringify(model), payoff.maturity);
  const [peer] = rules.toSorted((a, b) => a.seconds - b.seconds);
  for (const scheme of ['broadie-kaya', 'choi-kwok']) {
    const time = await nanoseconds({ model, payoff, scheme, steps: 1, paths: 2 ** 16 });
    paths.push({
      case: name,
      scheme,
      'ns/path': time,
      'QuantLib ns': peer && peer.seconds * 1e9,
      'its fastest rule': peer?.rule,
      'against QuantLib': peer && ratio((peer.seconds * 1e9) / time),
    });
  }
}
printTable("A path of one step, against QuantLib's Broadie-Kaya", paths);
