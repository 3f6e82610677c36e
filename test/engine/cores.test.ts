import { expect, test, vi } from 'vitest';

const root = '/sys/fs/cgroup';
const version1 = (quota: number) => ({
  [`${root}/cpu/cpu.cfs_quota_us`]: `${quota}\n`,
  [`${root}/cpu/cpu.cfs_period_us`]: '100000\n',
});

test.each<[string, number, Record<string, string>]>([
  ['no control groups', 64, {}],
  ['no limit', 64, { [`${root}/cpu.max`]: 'max 100000\n', ...version1(-1) }],
  ['half a core', 1, { [`${root}/cpu.max`]: '50000 100000\n', '/proc/self/cgroup': '0::/\n' }],
  ['more than there are', 64, { [`${root}/cpu.max`]: '9900000 100000\n' }],
  ['a version 1 limit of 2.5', 3, version1(250_000)],
  [
    'a version 1 limit on a service',
    2,
    {
      ...version1(-1),
      '/proc/self/cgroup': '7:cpuset:/\n4:cpu,cpuacct:/system.slice/pricer.service\n0::/\n',
      [`${root}/cpu,cpuacct/system.slice/pricer.service/cpu.cfs_quota_us`]: '200000\n',
      [`${root}/cpu,cpuacct/system.slice/pricer.service/cpu.cfs_period_us`]: '100000\n',
    },
  ],
  [
    "a version 1 container, which sees the host's name for its group,",
    3,
    { ...version1(300_000), '/proc/self/cgroup': '4:cpu,cpuacct:/docker/4f1c\n' },
  ],
  [
    'a tighter limit on a parent group',
    4,
    {
      '/proc/self/cgroup': '0::/apps.slice/pricer.service\n',
      [`${root}/apps.slice/cpu.max`]: '400000 100000\n',
      [`${root}/apps.slice/pricer.service/cpu.max`]: '800000 100000\n',
    },
  ],
])('of 64 cores, %s leaves %d', async (_, cores, files) => {
  vi.resetModules();
  const system = {
    availableParallelism: () => 64,
    readFileSync(path: string): string {
      if (path in files) return files[path];
      throw new Error('no such file');
    },
  };
  const builtin = vi.spyOn(process, 'getBuiltinModule').mockReturnValue(system);
  const { usableCores } = await import('../../src/engines/cores.js');
  builtin.mockRestore();
  expect(usableCores()).toBe(cores);
});
