// The recipes of docs/troubleshooting.md, on the release. A bundler's setting is read from the page.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { checkRedis, startRedis } from '../queue/support.js';
import { job, newFolder, run } from './support.js';
import { install, NATIVE, RELEASE, tool } from './tools.js';

const require = createRequire(import.meta.url);
const page = readFileSync('docs/troubleshooting.md', 'utf8');
const { exports, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const ENTRIES = Object.keys(exports)
  .filter((path) => !path.endsWith('.json'))
  .map((path) => `pathwise${path.slice(1)}`);

const scripted = { kind: 'script', maturity: 1, events: [{ at: [1], do: 'pay(S)' }] };
/** Uses each entry and each file that is found at run time. The large job goes to a planner. */
const BODY = `
  const [{ price, PathwiseError }] = entries;
  const job = ${JSON.stringify(job)};
  const use = async () => {
    await price({ ...job, payoff: ${JSON.stringify(scripted)} });
    await price({ ...job, steps: 2000, paths: 256, varianceReduction: 'none' });
    let shared;
    try {
      entries.find((entry) => entry.connect).connect({});
    } catch (error) {
      shared = error instanceof PathwiseError;
    }
    return { estimate: await price(job), shared };
  };`;
const PRINT = 'use().then((result) => console.log(JSON.stringify(result)));';
const IMPORTS = `${ENTRIES.map((name, i) => `import * as entry${i} from '${name}';`).join('\n')}
  const entries = [${ENTRIES.map((_, i) => `entry${i}`)}];`;
const REQUIRES = `const entries = [${ENTRIES.map((name) => `require('${name}')`)}];`;
const EXPECTED = { estimate: NATIVE, shared: true };

let app: string;

beforeAll(async () => {
  // The oldest ioredis that is promised to work.
  const peers = ['bullmq', 'vega', 'vega-lite'].map((name) => `${name}@${versionOf(name)}`);
  app = await install(
    RELEASE,
    ...peers,
    'ioredis@5.11.1',
    `@types/node@${devDependencies['@types/node']}`,
    '--ignore-scripts',
  );
  writeFileSync(join(app, 'main.mjs'), IMPORTS + BODY + PRINT);
  writeFileSync(join(app, 'main.cjs'), REQUIRES + BODY + PRINT);
});

function versionOf(name: string): string {
  return JSON.parse(readFileSync(`node_modules/${name}/package.json`, 'utf8')).version;
}

async function expectToWork(cwd: string, file: string): Promise<void> {
  const { stdout } = await run(cwd, [process.execPath, file], { NODE_PATH: '' });
  expect(JSON.parse(stdout)).toMatchObject(EXPECTED);
}

const BUNDLERS = {
  esbuild: (input: string, outfile: string, setting: object) =>
    require('esbuild').build({
      entryPoints: [input],
      outfile,
      bundle: true,
      platform: 'node',
      ...setting,
    }),
  webpack: (entry: string, file: string, setting: object) =>
    new Promise((done) => {
      const output = { path: join(file, '..'), filename: 'bundle.cjs' };
      require(tool('webpack'))({ entry, output, target: 'node', mode: 'none', ...setting }, done);
    }),
  async Rollup(input: string, file: string, setting: object) {
    const bundle = await require(tool('rollup')).rollup({ input, ...setting });
    await bundle.write({ file, format: 'cjs' });
  },
  async Vite(ssr: string, file: string, setting: object) {
    const rollupOptions = { output: { format: 'cjs', entryFileNames: 'bundle.cjs' } };
    const build = { ssr, outDir: join(file, '..'), rollupOptions };
    await (await import('vite')).build({ root: app, build, logLevel: 'error', ...setting });
  },
};
const section = page.match(/^## Bundlers.*?^## /ms)[0];
const settings = [...section.matchAll(/^\| (\w+) \| `(.*)` \|$/gm)].map((row) => row.slice(1));

test('the page has a setting for each bundler', () => {
  expect(settings.map(([name]) => name)).toEqual(Object.keys(BUNDLERS));
});

test.each(settings)('%s leaves every entry out of the bundle', async (name, setting) => {
  const file = join(app, name, 'bundle.cjs');
  await BUNDLERS[name](join(app, 'main.mjs'), file, new Function(`return { ${setting} }`)());
  expect(readFileSync(file, 'utf8')).not.toContain('INVALID_INPUT');
  await expectToWork(app, file);
});

test.each(['main.mjs', 'main.cjs'])('@vercel/nft traces all that %s needs', async (main) => {
  const { fileList } = await require(tool('@vercel/nft')).nodeFileTrace([join(app, main)], {
    base: app,
  });
  const deployed = newFolder();
  for (const file of fileList) cpSync(join(app, file), join(deployed, file));
  await expectToWork(deployed, main);
  // Without the planner a job would still run, but on the event loop.
  const dependencies = Object.keys(
    require(join(app, 'node_modules/pathwise/package.json')).dependencies,
  );
  const loaded = dependencies.filter(
    (name) => !['commander', 'node-addon-api', 'valibot'].includes(name),
  );
  const files = [...loaded, 'bullmq', 'ioredis', 'vega'].map(
    (name) => `node_modules/${name}/package.json`,
  );
  expect([...fileList]).toEqual(
    expect.arrayContaining([...files, 'node_modules/pathwise/dist/chunks/pathwise-planner.js']),
  );
});

test.each(['jest-29', 'jest-30'])('%s needs no settings', async (jest) => {
  const check = `test('prices', async () => expect(await use()).toMatchObject(${JSON.stringify(EXPECTED)}), 6e5);`;
  writeFileSync(join(app, 'main.test.js'), REQUIRES + BODY + check);
  const { stderr } = await run(app, [
    'node',
    tool(`${jest}/bin/jest.js`),
    '--no-cache',
    '--runInBand',
  ]);
  expect(stderr).toContain('1 passed');
});

test.each([
  ['commonjs', 'node10', 'cts'],
  ['node16', 'node16', 'cts'],
  ['nodenext', 'nodenext', 'mts'],
  ['esnext', 'bundler', 'mts'],
])('the types hold with module %s and resolution %s', async (module, resolution, extension) => {
  const source = `${IMPORTS}
    export const value: Promise<number> = entry0.price(${JSON.stringify(job)}).then((estimate) => estimate.value);
    // @ts-expect-error
    entry0.price({ model: { kind: 'heston' } });
    ${ENTRIES.map((_, i) => `// @ts-expect-error\nentry${i}.missing;`).join('\n')}`;
  writeFileSync(join(app, `typed.${extension}`), source);
  const options = `--noEmit --strict --skipLibCheck --target es2022 --types node --ignoreDeprecations 6.0 --module ${module} --moduleResolution ${resolution}`;
  await run(app, [resolve('node_modules/.bin/tsc'), ...options.split(' '), `typed.${extension}`]);
});

test.runIf(checkRedis())('the cluster works with ioredis 5', async ({ onTestFinished }) => {
  const { connection, remove } = await startRedis();
  onTestFinished(remove);
  const source = `import { price } from 'pathwise';
    import { connect, startWorker } from 'pathwise/queue';
    const options = ${JSON.stringify({ connection, name: 'old' })};
    const job = ${JSON.stringify({ ...job, paths: 1e6 })};
    const [worker, cluster] = [startWorker(options), connect(options)];
    console.log((await cluster.price(job)).value === (await price(job)).value);
    await Promise.all([worker.close(), cluster.close()]);`;
  writeFileSync(join(app, 'cluster.mjs'), source);
  expect((await run(app, [process.execPath, 'cluster.mjs'])).stdout).toBe('true\n');
});
