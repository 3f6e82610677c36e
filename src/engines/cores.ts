const { readFileSync } = process.getBuiltinModule('node:fs');
const { availableParallelism } = process.getBuiltinModule('node:os');

const ROOT = '/sys/fs/cgroup';

function read(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** From "allowed period", the microseconds of work allowed in each period. */
function coresOf(limit: string): number {
  const [allowed, period] = limit.trim().split(/\s+/).map(Number);
  return allowed > 0 && period > 0 ? Math.ceil(allowed / period) : Number.POSITIVE_INFINITY;
}

/** The folders of a group and of all those above it, any of which may set a limit. */
function lineage(mount: string, group = ''): string[] {
  const names = group.split('/');
  return names.map((_, i) => mount + names.slice(0, i + 1).join('/'));
}

/**
 * The CPU limit of a container or a service, which Node 20 does not count. More threads would only
 * be throttled. Version 2 of control groups has one tree, and version 1 a tree for each set of
 * controllers, such as "cpu,cpuacct".
 */
function quota(): number {
  const groups = read('/proc/self/cgroup');
  const version2 = lineage(ROOT, groups.match(/^0::(.*)$/m)?.[1]);
  const [, controllers = 'cpu', group] = groups.match(/^\d+:([^:]*\bcpu\b[^:]*):(.*)$/m) ?? [];
  const version1 = ['cpu', controllers].flatMap((name) => lineage(`${ROOT}/${name}`, group));
  const limits = [
    ...version2.map((folder) => read(`${folder}/cpu.max`)),
    ...version1.map(
      (folder) => `${read(`${folder}/cpu.cfs_quota_us`)} ${read(`${folder}/cpu.cfs_period_us`)}`,
    ),
  ];
  return Math.min(...limits.map(coresOf));
}

let cores: number | undefined;

export function usableCores(): number {
  cores ??= Math.min(availableParallelism(), quota());
  return cores;
}
