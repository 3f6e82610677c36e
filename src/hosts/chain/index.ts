// `pathwise/chain`. Whatever is here is kept in every later release.
export { type Chain, readChain } from './chain.js';
export type { ChainOptions } from './options.js';
