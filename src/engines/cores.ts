import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';

function read(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** A container's CPU limit, which Node 20 does not count. More threads would only be throttled. */
function quota(): number {
  const root = '/sys/fs/cgroup';
  const text =
    read(`${root}/cpu.max`) ||
    `${read(`${root}/cpu/cpu.cfs_quota_us`)} ${read(`${root}/cpu/cpu.cfs_period_us`)}`;
  const [allowed, period] = text.trim().split(/\s+/).map(Number);
  return allowed > 0 && period > 0 ? Math.ceil(allowed / period) : Number.POSITIVE_INFINITY;
}

let cores: number | undefined;

export function usableCores(): number {
  cores ??= Math.min(availableParallelism(), quota());
  return cores;
}
