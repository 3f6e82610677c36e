// The program of a planner thread. Each async function of the library has the maker of its task here.
import { type MessagePort, parentPort } from 'node:worker_threads';
import { serve } from '../engines/planning/serve.js';
import { boundsTask } from '../jobs/bounds.js';
import { calibrationTask } from '../jobs/calibration/calibrate.js';
import { cashFlowsTask } from '../jobs/cash-flows.js';
import { greeksTask } from '../jobs/greeks/greeks.js';
import { multilevelTask } from '../jobs/multilevel.js';
import { bookTask, priceTask } from '../jobs/pricing/price.js';
import { scenariosTask } from '../jobs/scenarios/scenarios.js';
import { chunkTask, simulationTask } from '../jobs/simulation/simulate.js';
import { comparisonTask } from '../jobs/studies/compare-schemes.js';
import { convergenceTask } from '../jobs/studies/convergence.js';

serve(parentPort as MessagePort, [
  bookTask,
  boundsTask,
  calibrationTask,
  cashFlowsTask,
  chunkTask,
  comparisonTask,
  convergenceTask,
  greeksTask,
  multilevelTask,
  priceTask,
  scenariosTask,
  simulationTask,
]);
