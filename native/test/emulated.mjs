// node emulated.mjs ISA…
// On an emulated processor, the addon must offer just these instruction sets, and price with them.
import assert from 'node:assert';
import { capabilities, verify } from 'pathwise';

const { isas } = capabilities();
assert.deepStrictEqual(isas, process.argv.slice(2));
const job = {
  model: {
    kind: 'heston',
    spot: 100,
    rate: 0.05,
    v0: 0.04,
    kappa: 1.5,
    theta: 0.04,
    xi: 0.6,
    rho: -0.7,
  },
  payoff: { kind: 'european', type: 'call', strike: 100, maturity: 1 },
  steps: 4,
  paths: 2048,
};
const { agree, native } = await verify(job);
assert(agree);
// These processors differ in their AES instructions, which pseudo-random floats are drawn by.
const single = await verify({ ...job, varianceReduction: 'none', precision: 'single' });
assert(single.agree && single.native.precision === 'single');
console.log(`With ${isas.join(' and ')}, the price is ${native.value}.`);
