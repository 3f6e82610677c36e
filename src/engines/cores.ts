import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';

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

/**
 * The CPU limit of a container or a service, which Node 20 does not count. More threads would only
 * be throttled. In version 2 of control groups, any group above the process's own may set one.
 */
function quota(): number {
  const root = '/sys/fs/cgroup';
  const groups = (read('/proc/self/cgroup').match(/^0::(.*)$/m)?.[1] ?? '').split('/');
  const limits = groups.map((_, i) => read(`${root}${groups.slice(0, i + 1).join('/')}/cpu.max`));
  limits.push(`${read(`${root}/cpu/cpu.cfs_quota_us`)} ${read(`${root}/cpu/cpu.cfs_period_us`)}`);
  return Math.min(...limits.map(coresOf));
}

let cores: number | undefined;

export function usableCores(): number {
  cores ??= Math.min(availableParallelism(), quota());
  return cores;
}
