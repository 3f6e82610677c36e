import { compile } from 'vega-lite';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import {
  type Chart,
  convergenceChart,
  distributionChart,
  intervalChart,
  ladderChart,
  levelsChart,
  pathsChart,
  sweepChart,
  toSvg,
} from '../../src/hosts/charts/index.js';
import {
  compareSchemes,
  convergence,
  multilevel,
  price,
  scenarios,
  simulate,
} from '../../src/index.js';
import { blackScholes, call, failure, heston } from '../support.js';

const brownian = { kind: 'brownian', x0: 0, drift: 0, sigma: 1 } as const;

/** The SVG of a chart that is plain JSON, and that Vega-Lite takes without a warning. */
async function drawn(chart: Chart): Promise<string> {
  expect(JSON.parse(JSON.stringify(chart))).toEqual(chart);
  const logger = { level: vi.fn(), info: vi.fn(), debug: vi.fn(), warn: vi.fn(), error: vi.fn() };
  compile(chart, { logger });
  expect(logger.warn.mock.calls).toEqual([]);
  const svg = await toSvg(chart);
  expect(svg).toMatch(/^<svg .*<\/svg>$/s);
  expect(svg).not.toMatch(/NaN|undefined/);
  return svg;
}

describe('paths', () => {
  let simulation: Awaited<ReturnType<typeof simulate>>;
  beforeAll(async () => {
    simulation = await simulate({ model: brownian, maturity: 1, steps: 8, paths: 20_000 });
  });

  it('fan out to the quantiles of the law', async () => {
    const chart = pathsChart(simulation);
    const last = chart.data.values.at(-1);
    const normal = { time: 1, p5: -1.645, p25: -0.674, p50: 0, p75: 0.674, p95: 1.645 };
    for (const [key, value] of Object.entries(normal)) expect(last[key]).toBeCloseTo(value, 1);
    expect(await drawn(chart)).toContain('Paths of X');
  });

  it('end in a density that holds all but the tails', async () => {
    const chart = distributionChart(simulation);
    const bins = chart.layer[0].data.values;
    expect(bins.reduce((sum, { from, to, density }) => sum + (to - from) * density, 0)).toBeCloseTo(
      0.998,
      9,
    );
    await drawn(chart);
  });

  it('may be one, and constant', async () => {
    const flat = await simulate({ model: { ...brownian, sigma: 0 }, maturity: 0, paths: 1 });
    await drawn(pathsChart(flat));
    await drawn(distributionChart(flat));
  });

  it('may be of any state', async () => {
    const two = await simulate({ model: heston, maturity: 1, steps: 1000, paths: 3 });
    expect(await drawn(pathsChart(two, { state: 'v' }))).toContain('Paths of v');
    expect((await failure(() => pathsChart(two, { state: 'w' }))).message).toMatch(/one of S, v/);
  });
});

it('draws intervals from estimates, or from reports of progress', async () => {
  const estimates = await Promise.all(
    [256, 4096].map((paths) => price({ model: heston, payoff: call, paths })),
  );
  const chart = intervalChart(estimates, { reference: 9.87 });
  expect(chart.data.values.map(({ low, high }) => [low, high])).toEqual(
    estimates.map(({ interval }) => interval),
  );
  await drawn(chart);
  await drawn(intervalChart([{ paths: 10, value: 1, stdError: 0 }]));
});

it('draws errors with their orders, also where there are none', async () => {
  const job = { model: blackScholes, maturity: 1, steps: [2, 8, 32], paths: 4096 };
  const [euler, exact] = await Promise.all(
    (['euler', 'exact'] as const).map((scheme) => convergence({ ...job, scheme })),
  );
  expect(await drawn(convergenceChart({ euler, exact }))).toContain(
    `euler: order ${euler.strongOrder?.toFixed(2)}`,
  );
  expect(await drawn(convergenceChart(exact))).toContain('Zero on every grid');
  expect(await drawn(convergenceChart([euler, euler]))).toContain('Result 2');
});

it('draws the levels of a multilevel estimate', async () => {
  const result = await multilevel({
    model: blackScholes,
    payoff: call,
    scheme: 'euler',
    rmse: 0.05,
  });
  expect(await drawn(levelsChart(result))).toContain(`β = ${result.beta.toFixed(2)}`);
  await drawn(levelsChart(await multilevel({ model: blackScholes, payoff: call, rmse: 0.05 })));
});

describe('a sweep', () => {
  it('shows the bias of a comparison', async () => {
    const schemes = ['qe', { kind: 'euler', negative: 'reflection' }] as const;
    const comparison = await compareSchemes({
      model: heston,
      payoff: call,
      schemes,
      steps: [1, 4],
      paths: 1024,
    });
    const chart = sweepChart(comparison);
    expect(chart.layer[1].data.values.map(({ x, y }) => [x, y])).toEqual(
      comparison.rows.map(({ steps, bias }) => [steps, bias]),
    );
    expect(await drawn(chart)).toContain('euler, negative reflection');
  });

  it('finds the parameter that was added to estimates', async () => {
    const estimate = await price({ model: blackScholes, payoff: call, paths: 256 });
    expect(await drawn(sweepChart([1, 2].map((xi) => ({ xi, ...estimate }))))).toContain(
      'Price against xi',
    );
    expect((await failure(() => sweepChart([{ xi: 1, rho: 0, ...estimate }]))).path).toBe(
      'options.parameter',
    );
  });

  it('draws a line for each value of a second field that varies', () => {
    const lines = (rows, parameter?: string) =>
      sweepChart(rows, { parameter }).layer[0].data.values.map(({ scheme }) => scheme);
    const grid = (key: string) =>
      [1, 2].flatMap((xi) =>
        [4, 8].map((x) => ({ xi, [key]: x, value: xi * x, elapsedMs: x + xi })),
      );
    expect(lines(grid('rho'), 'xi')).toEqual([
      'price, rho 4',
      'price, rho 8',
      'price, rho 4',
      'price, rho 8',
    ]);
    expect(new Set(lines(grid('steps')))).toEqual(new Set(['price, steps 4', 'price, steps 8']));
    expect(lines([1, 2].map((xi) => ({ xi, steps: 4 * xi, value: 1 })))).toEqual([
      'price',
      'price',
    ]);
  });
});

it('draws a ladder against the field with the most moves, with a line for the rest', async () => {
  const moves = [-0.05, 0.05].flatMap((add) =>
    [0.9, 1, 1.1].map((times) => ({ 'model.volatility': { add }, 'model.spot': { times } })),
  );
  const ladder = await scenarios({
    model: blackScholes,
    payoff: call,
    paths: 256,
    scenarios: moves,
  });
  const chart = ladderChart(ladder);
  expect(chart.layer[1].data.values[3]).toMatchObject({
    line: 'volatility + 0.05',
    x: 0.9,
    y: ladder.rows[3].change,
  });
  expect(await drawn(chart)).toContain('model.spot, times');
  expect(await drawn(ladderChart(ladder, { field: 'model.volatility', show: 'value' }))).toContain(
    'spot × 1.1',
  );
  expect((await failure(() => ladderChart(ladder, { field: 'spot' }))).path).toBe('options.field');
});

it('keeps text as text', async () => {
  const text = `</text><script>alert(1)</script><a href="x" onclick='y'>]]>&x;\0\ud800 '+datum.a+"\\`;
  const simulation = { times: [0, 1], paths: 1, values: { [text]: [1, 2] } } as never;
  const errors = { rows: [{ steps: 1, strong: 1, weak: 1 }] } as never;
  for (const chart of [
    pathsChart(simulation),
    distributionChart(simulation, { title: text }),
    convergenceChart({ [text]: errors }),
    sweepChart([{ [text]: 1, scheme: text, value: 1 }]),
  ]) {
    const svg = await toSvg(chart);
    expect(svg).toContain('&lt;script&gt;');
    expect(svg.isWellFormed() && !svg.includes('\0')).toBe(true);
    expect(svg).not.toMatch(/&(?!(lt|gt|amp|quot|#x?[\dA-F]+);)/);
    const tags = svg.match(/<[^>]*>/g)?.map((tag) => tag.replace(/"[^"]*"/g, ''));
    expect(
      tags?.filter(
        (tag) => !/^<\/?(svg|g|path|rect|line|text|tspan)\b/.test(tag) || /\bon/.test(tag),
      ),
    ).toEqual([]);
  }
});

it.each([
  [() => pathsChart(undefined), 'simulation must be the result of simulate, received undefined'],
  [() => pathsChart({ value: 1 }), 'simulation.times must be given, as in the result of simulate'],
  [() => distributionChart([1, Number.NaN]), 'values[1] must be a finite number'],
  [() => intervalChart([]), 'estimates must be a list of at least 1'],
  [() => convergenceChart({ value: 1 }), 'must be the result of convergence'],
  [() => levelsChart({ value: 1 }), 'result.levels must be given'],
  [() => sweepChart([{ value: 1 }]), 'steps must be a finite number'],
  [() => distributionChart([1], { tilte: '' }), 'did you mean "title"'],
  [() => toSvg({}), 'chart must be a Vega-Lite specification'],
])('refuses what it cannot draw, case %#', async (draw, message) => {
  expect((await failure(draw)).message).toContain(message);
});
