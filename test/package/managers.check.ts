// The release under each package manager, in a project that has older versions of its peers.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { job, NO_COMPILER, newFolder, run } from './support.js';
import { NATIVE, NEWEST_NPM, QUIET, RELEASE, tool } from './tools.js';

const OLDER_PEERS = { bullmq: '5.81.6', ioredis: '5.11.1', vega: '5.33.1', 'vega-lite': '5.23.0' };
const PNPM = tool('@pnpm/exe.linux-x64/pnpm');
const YARN = [process.execPath, tool('@yarnpkg/cli-dist/bin/yarn.js')];
const YARN_1 = [process.execPath, tool('yarn/bin/yarn.js')];

const registry = execFileSync('npm', ['config', 'get', 'registry'], { encoding: 'utf8' }).trim();
/** Yarn does not read npm's settings, and under CI it would refuse to write a lock file. */
const YARN_SETTINGS = {
  YARN_NPM_REGISTRY_SERVER: registry,
  YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
  YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
  YARN_ENABLE_TELEMETRY: 'false',
};

const MAIN = `
import { price } from 'pathwise';
import { distributionChart, toSvg } from 'pathwise/charts';
import { connect } from 'pathwise/queue';

const estimate = await price(${JSON.stringify(job)});
const svg = await toSvg(distributionChart([1, 2, 4]));
let refusal;
try {
  connect({ connection: { path: 'none' } });
} catch (error) {
  refusal = error.message;
}
console.log(JSON.stringify({ estimate, svg, refusal }));`;

test.each<[string, string[], string[], object]>([
  ['npm 12', [...NEWEST_NPM, 'install', ...QUIET], [process.execPath], {}],
  ['pnpm 12', [PNPM, 'install'], [process.execPath], {}],
  ['Yarn 4', [...YARN, 'install'], [...YARN, 'node'], YARN_SETTINGS],
  ['Yarn 1', [...YARN_1, 'install', '--registry', registry], [process.execPath], {}],
])('%s installs it with no script, and it runs native', async (_, installing, node, env) => {
  const app = newFolder();
  const dependencies = { ...OLDER_PEERS, pathwise: `file:${RELEASE}` };
  writeFileSync(join(app, 'package.json'), JSON.stringify({ private: true, dependencies }));
  // The one script in the project is that of a dependency of bullmq.
  writeFileSync(join(app, 'pnpm-workspace.yaml'), 'allowBuilds:\n  msgpackr-extract: false\n');
  const { stdout, stderr } = await run(app, installing, { ...env, ...NO_COMPILER });
  expect(stdout + stderr).not.toMatch(/pathwise.*(script|build|peer)/i);

  writeFileSync(join(app, 'main.mjs'), MAIN);
  expect(JSON.parse((await run(app, [...node, 'main.mjs'], env)).stdout)).toMatchObject({
    estimate: NATIVE,
    svg: expect.stringContaining('<svg'),
    refusal: expect.stringContaining('needs bullmq 6 or later, and found 5.81.6'),
  });
});
