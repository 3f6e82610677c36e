// Readies prebuilds/ for packing: this platform's binary goes in, and any stale one goes out.
import { copyFileSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { BINARY, BUILD, isCurrent, PREBUILD, PREBUILDS, sourceDigest, stamp } from './binaries.mjs';

mkdirSync(PREBUILDS, { recursive: true });
for (const platform of readdirSync(PREBUILDS)) {
  const folder = join(PREBUILDS, platform);
  if (!isCurrent(folder)) rmSync(folder, { recursive: true });
}

if (isCurrent(BUILD) && !isCurrent(PREBUILD)) {
  mkdirSync(PREBUILD);
  copyFileSync(join(BUILD, BINARY), join(PREBUILD, BINARY));
  stamp(PREBUILD, sourceDigest());
}
