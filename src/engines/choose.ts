import { invalid, PathwiseError, type Warning } from '../base/errors.js';
import { loadAddon } from './addon.js';
import { usableCores } from './cores.js';
import type { LocalEngine } from './engine.js';
import { nativeEngine } from './native.js';
import { referenceEngine } from './reference/engine.js';
import type { Run } from './run.js';

export interface Capabilities {
  /** Whether the addon loaded. */
  native: boolean;
  /** The instruction set that runs by default. */
  isa: string;
  /** Those that `run.isa` may name, fastest first. */
  isas: string[];
  /** The cores this process may use. */
  threads: number;
}

export function capabilities(): Capabilities {
  const addon = loadAddon();
  const isas = typeof addon === 'string' ? ['baseline'] : [...addon.isas];
  return { native: typeof addon !== 'string', isa: isas[0], isas, threads: usableCores() };
}

export function chooseEngine(run: Run): { engine: LocalEngine; warnings: Warning[] } {
  if (run.isa !== undefined) {
    const { isas } = capabilities();
    if (!isas.includes(run.isa)) {
      throw invalid('run.isa', `must be one of ${isas.join(', ')}, received "${run.isa}"`);
    }
  }
  if (run.engine === 'reference') return { engine: referenceEngine, warnings: [] };

  const addon = loadAddon();
  if (typeof addon === 'string') {
    if (run.engine === 'native') throw new PathwiseError('NATIVE_UNAVAILABLE', addon);
    const message = `${addon} Until then the reference engine gives the same prices, far slower.`;
    return { engine: referenceEngine, warnings: [{ code: 'reference-engine', message }] };
  }
  const cores = usableCores();
  const settings = { isa: run.isa ?? addon.isas[0], threads: run.threads ?? cores, cores };
  return { engine: nativeEngine(addon, settings), warnings: [] };
}
