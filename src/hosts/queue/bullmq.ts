import type * as BullMq from 'bullmq';
import { checkPeers, dependency } from '../../base/packages.js';

let loaded: typeof BullMq | undefined;

export function loadBullMq(): typeof BullMq {
  if (loaded) return loaded;
  checkPeers('pathwise/queue', { bullmq: 6, ioredis: 5 });
  loaded = dependency<typeof BullMq>('bullmq');
  return loaded;
}
