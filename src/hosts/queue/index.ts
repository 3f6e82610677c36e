// What 'pathwise/queue' exports. Whatever is here is kept in every later release.
export { type Cluster, connect } from './cluster.js';
export type { ClusterOptions, WorkerOptions } from './options.js';
export { startWorker, type Worker } from './worker.js';
