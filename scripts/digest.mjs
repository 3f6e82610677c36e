// For binding.gyp, which compiles the digest into the addon.
import { sourceDigest } from './binaries.mjs';

console.log(sourceDigest());
