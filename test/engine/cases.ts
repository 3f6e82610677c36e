// Programs that between them use every operation. They are run against the reference engine and on
// every instruction set, replayed by the native checks on other processors, and seed the fuzzer.

import { PathwiseError } from '../../src/base/errors.js';
import { parse } from '../../src/base/parse.js';
import { planOf, programOf, simulationSchema } from '../../src/jobs/simulation/plan.js';
import { sobolUniform } from '../../src/models/noise/quasi-random.js';
import { schemeSchema } from '../../src/models/schemes/scheme.js';
import { adjointOf } from '../../src/program/adjoint.js';
import {
  lookup,
  multiply,
  multiplyAdd,
  normalQuantile,
  weightedSum,
} from '../../src/program/arithmetic.js';
import { compile } from '../../src/program/compile.js';
import { input, load, Node, type Value } from '../../src/program/graph.js';
import { SCALAR } from '../../src/program/lanewise.js';
import { batchOf, type Case, spread, tabulating } from './support.js';

const SPECIAL = [0, Number.MIN_VALUE, 1e-310, 0.5, 1, 2.5, 1e17, Number.MAX_VALUE, Infinity]
  .flatMap((x) => [x, -x])
  .concat(Number.NaN);

/** Every pair of special values, with ordinary ones between, so that no pack holds only one kind. */
function column(position: number): number[] {
  const { length } = SPECIAL;
  const ordinary = spread(-3, 3, length ** 2 + 7 * position).slice(7 * position);
  const special = (i: number): number =>
    [i, Math.floor(i / length), i + Math.floor(i / 7)][position];
  return ordinary.flatMap((x, i) => [SPECIAL[special(i) % length], x]).concat(ordinary);
}

/** Each operand as a register and as a constant, since the kernels read the two differently. */
function lanewise(name: keyof typeof SCALAR): Case {
  const positions = Array.from({ length: SCALAR[name].length }, (_, i) => i);
  const operands = (constants: number): Value[] =>
    positions.map((i) => ((constants >> i) & 1 ? 0.7 - i / 2 : load(i)));
  const trace = (): Value[] =>
    Array.from({ length: 2 ** positions.length }, (_, mask) => new Node(name, operands(mask)));
  // A quantile has no meaning outside [0, 1], and only some processors fuse a huge product.
  const domains = {
    normalQuantile: (x: number) => (Math.abs(x) <= 3 ? Math.abs(x) / 3 : Number.NaN),
    multiplyAdd: (x: number) => (Math.abs(x) === Number.MAX_VALUE ? x / 1e200 : x),
  };
  const within = domains[name] ?? ((x: number) => x);
  return tabulating(
    trace,
    positions.map((i) => column(i).map(within)),
  );
}

/** Far along in every word of the counter, and across a carry from its first word into its second. */
function draws(trace: () => Value[]): Case {
  return {
    program: compile(() => ({ tables: [trace()], groups: [trace()] })),
    batch: batchOf(700, {
      seed: Number.MAX_SAFE_INTEGER - 12345,
      stream: 0xfedcba98,
      replicates: 2,
      first: 2 ** 34 - 300,
    }),
  };
}

function gamma(): Case {
  const shapes = [0, ...spread(-6, 9, 999).map((power) => 10 ** power)];
  const inputs = (): Value[] => [
    load(0),
    new Node('normal', []),
    new Node('uniform', [], { tag: 1 }),
  ];
  return tabulating(() => [new Node('gamma', inputs(), { tag: 1 })], [shapes]);
}

const heston = { kind: 'heston', spot: 100, rate: 0.03, v0: 0.04, theta: 0.05 };
const MODELS = {
  'tame heston': { ...heston, kappa: 2, xi: 0.3, rho: 0.4 },
  'wild heston': { ...heston, kappa: 0.5, xi: 1, rho: -0.9 },
  cir: { kind: 'cir', x0: 0.04, kappa: 0.5, theta: 0.04, sigma: 0.6 },
};

/** A scheme's kernel needs data that make sense, so it is traced from a real job. */
function schemes(): [string, Case][] {
  return Object.entries(MODELS).flatMap(([name, model]) =>
    schemeSchema.options[0].options.flatMap((scheme): [string, Case][] => {
      try {
        const job = parse(simulationSchema, { model, scheme, maturity: 1, steps: 2, paths: 1 });
        return [[`${scheme} on ${name}`, { program: programOf(planOf(job)), batch: batchOf(300) }]];
      } catch (error) {
        if (error instanceof PathwiseError && error.code === 'UNSUPPORTED') return [];
        throw error;
      }
    }),
  );
}

/** Both kernels that add to bare means. */
function adjoint(length: number): Case {
  const program = compile(() => {
    const z = new Node('normal', []);
    const table = spread(1, 2, length);
    const entry = lookup(table, multiplyAdd(z, length / 3, length / 2), () => {});
    return { groups: [[z]], means: adjointOf(multiply(entry, multiply(z, input(0, 2))), 1).means };
  });
  return { program, batch: batchOf(700) };
}

const tags = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 2 ** 31 - 1];

const inDoubles: [string, Case][] = Object.entries({
  ...Object.fromEntries(Object.keys(SCALAR).map((name) => [name, lanewise(name as 'copy')])),
  weightedSum: tabulating(
    () => [weightedSum([0.3, -2, 5], [load(0), load(1), load(0)])],
    [spread(-3, 3, 300), spread(0, 1, 300)],
  ),
  lookup: tabulating(() => [lookup([4, 5, 6], load(0)), lookup([7], load(0))], [column(0)]),
  'lookup in tables of many lengths': tabulating(
    () =>
      [8, 16, 17, 32, 33, 64, 65, 128, 129, 256, 257].map((length) =>
        lookup(spread(1, 2, length), load(0)),
      ),
    [Array.from({ length: 300 }, (_, i) => i - 1.5)],
  ),
  normal: draws(() => tags.map((tag) => new Node('normal', [], { tag }))),
  uniform: draws(() => tags.map((tag) => new Node('uniform', [], { tag }))),
  sobol: draws(() => [0, 1, 200].map((dimension) => sobolUniform(dimension))),
  sobolNormal: draws(() => [0, 1, 200].map((dimension) => normalQuantile(sobolUniform(dimension)))),
  gamma: gamma(),
  poissonSearch: tabulating(
    () => [new Node('poissonSearch', [load(0), new Node('uniform', [])])],
    [[0, ...spread(0, 64, 999)]],
  ),
  'an adjoint': adjoint(5),
  'an adjoint through a long table': adjoint(100),
  ...Object.fromEntries(schemes()),
});

const variants = (precision: 'single' | 'shadow' | 'coarse', among = inDoubles): [string, Case][] =>
  among.map(([name, { program, batch }]) => [
    `${name} as ${precision}`,
    { program, batch: { ...batch, precision } },
  ]);

export const cases = inDoubles.concat(
  variants('single'),
  variants(
    'coarse',
    inDoubles.filter(([name]) => ['add', 'select', 'lookup', 'sobol'].includes(name)),
  ),
  variants(
    'shadow',
    inDoubles.filter(([name]) => name === 'normal' || name === 'uniform'),
  ),
);
