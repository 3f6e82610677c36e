// The package's install script: it compiles the addon, unless a binary that works is at hand.
import { rmSync } from 'node:fs';
import { BUILD, isUsable, PREBUILD } from './binaries.mjs';
import { compile } from './compile.mjs';

const prebuilt = isUsable(PREBUILD);
if (!prebuilt) rmSync(PREBUILD, { recursive: true, force: true });

if (!isUsable(BUILD)) {
  rmSync(BUILD, { recursive: true, force: true });
  if (!prebuilt) compile();
}
