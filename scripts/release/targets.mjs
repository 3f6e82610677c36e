// The platforms of a release, by their folders in prebuilds/.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const HERE = fileURLToPath(new URL('.', import.meta.url));

/** The C++ library is linked in. Were its symbols exported, Node's own would take their place. */
const ELF = [`-Wl,--version-script=${join(HERE, 'exports.map')}`];
/** Node-API's functions are found in whichever program loads the addon. */
const MACH_O = ['-Wl,-undefined,dynamic_lookup'];

export const TARGETS = {
  'linux-x64': { triple: 'x86_64-linux-gnu.2.17', link: ELF },
  'linux-arm64': { triple: 'aarch64-linux-gnu.2.17', link: ELF },
  'linux-x64-musl': { triple: 'x86_64-linux-musl', link: ELF },
  'linux-arm64-musl': { triple: 'aarch64-linux-musl', link: ELF },
  'darwin-x64': { triple: 'x86_64-macos.11.0', link: MACH_O },
  'darwin-arm64': { triple: 'aarch64-macos.11.0', link: MACH_O },
  'win32-x64': { triple: 'x86_64-windows-gnu', link: [] },
};
