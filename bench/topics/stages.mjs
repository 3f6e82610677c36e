// The cost of each stage of a step: a long chain of the stage, less the same chain without it.
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { capabilities } from 'pathwise';
import { printTable, secondsSync } from '../support/measure.mjs';

// The package exports no internals, so these are bundled apart.
const outfile = fileURLToPath(new URL('../../build/stages.mjs', import.meta.url));
const modules = [
  'program/arithmetic',
  'program/compile',
  'engines/choose',
  'models/noise/noise',
  'models/noise/quasi-random',
  'models/index',
];
await build({
  stdin: {
    contents: modules.map((name) => `export * from './${name}.ts';`).join(''),
    resolveDir: fileURLToPath(new URL('../../src', import.meta.url)),
  },
  outfile,
  bundle: true,
  packages: 'external',
  format: 'esm',
  platform: 'node',
});
const inside = await import(outfile);
const { add, multiply, multiplyAdd, lookup, exp, log, normalCdf, normalQuantile, sobolUniform } =
  inside;

const LINKS = 252;
const SAMPLES = 2 ** 14;
const noise = inside.pseudoRandom(2);
const times = Array.from({ length: LINKS + 1 }, (_, i) => i / 32);
const model = {
  kind: 'heston',
  spot: 1,
  rate: 0,
  dividend: 0,
  v0: 0.04,
  kappa: 1.5,
  theta: 0.04,
  xi: 0.6,
  rho: -0.7,
};

const summed = (term) => () => times.slice(1).reduce((total, _, step) => add(total, term(step)), 0);
const stepped = (scheme) => () =>
  inside.processOf(model, scheme).trace(times, noise).logSpot(LINKS);
const uniform = (step) => noise.uniform(step, 0);
const normal = (step) => noise.increment(step, 0);

const arithmetic = () => times.reduce((x) => multiplyAdd(x, 0.5, 1), normal(0));
const uniforms = summed(uniform);
const ofUniforms = (stage) => summed((step) => stage(uniform(step)));

const STAGES = [
  ['multiply and add', arithmetic],
  ['normal', summed(normal), arithmetic],
  ['uniform', uniforms, arithmetic],
  ['scrambled Sobol point', summed((step) => sobolUniform(step, step)), arithmetic],
  [
    'normal from a Sobol point',
    summed((step) => normalQuantile(sobolUniform(step, step))),
    arithmetic,
  ],
  ['lookup among 21', ofUniforms((u) => lookup(times.slice(0, 21), multiply(u, 21))), uniforms],
  ['normal quantile', ofUniforms(normalQuantile), uniforms],
  ['normal distribution', ofUniforms(normalCdf), uniforms],
  ['exp', ofUniforms(exp), uniforms],
  ['log', ofUniforms(log), uniforms],
  ['Heston log-Euler step, with two normals', stepped('log-euler')],
  ['Heston QE step, with two normals', stepped({ kind: 'qe', martingale: false })],
  ['the same with the martingale correction', stepped('qe')],
];

function nanoseconds(chain, isa, precision) {
  const { engine } = inside.chooseEngine({ threads: 1, isa });
  const program = inside.compile(() => ({ groups: [[chain()]] }));
  const batch = { seed: 0, stream: 0, replicates: 1, first: 0, count: SAMPLES, precision };
  const time = secondsSync(() => engine.runSync(program, batch), { maxTime: 0.1 });
  return (time * 1e9) / SAMPLES / LINKS;
}

for (const precision of [undefined, 'single']) {
  const rows = STAGES.map(([stage, chain, without]) => {
    const cost = (isa) =>
      nanoseconds(chain, isa, precision) - (without ? nanoseconds(without, isa, precision) : 0);
    const costs = capabilities().isas.map((isa) => [isa, cost(isa).toFixed(2)]);
    return { stage, ...Object.fromEntries(costs) };
  });
  printTable(`Nanoseconds a path for each stage, in ${precision ?? 'double'} precision`, rows);
}
