// Readies prebuilds/ for packing: any stale binary goes out, and this platform's goes in.
import { cpSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { BINARY, BUILD, isCurrent, PREBUILD, PREBUILDS } from './binaries.mjs';

mkdirSync(PREBUILDS, { recursive: true });
for (const platform of readdirSync(PREBUILDS)) {
  const folder = join(PREBUILDS, platform);
  if (!isCurrent(folder)) rmSync(folder, { recursive: true });
}

if (isCurrent(BUILD) && !isCurrent(PREBUILD)) cpSync(join(BUILD, BINARY), join(PREBUILD, BINARY));
