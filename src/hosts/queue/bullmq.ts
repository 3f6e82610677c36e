import { createRequire } from 'node:module';
import type * as BullMq from 'bullmq';
import { checkPeers } from '../../base/packages.js';

let loaded: typeof BullMq | undefined;

export function loadBullMq(): typeof BullMq {
  if (loaded) return loaded;
  checkPeers('pathwise/queue', { bullmq: 6, ioredis: 5 });
  const require = createRequire(import.meta.url);
  loaded = require('bullmq') as typeof BullMq;
  return loaded;
}
