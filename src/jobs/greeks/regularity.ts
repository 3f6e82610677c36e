// How a path and its payoff answer to a small move of one parameter. This decides which methods are
// right, and how wide a bump must be.
import { pseudoRandom } from '../../models/noise/noise.js';
import { schemeName } from '../../models/schemes/scheme.js';
import { type Node, type Value, withinLimit } from '../../program/graph.js';
import { type Plan, quantitiesOn } from '../pricing/plan.js';
import { pathFor } from '../reduction/jumps.js';
import type { Pilot } from './pilot.js';
import type { Parameter, Scenario, Scenarios } from './scenario.js';
import { setsSwitchTime } from './switch-time.js';
import { type Tangent, tangentOver } from './tangent.js';

/** The scenarios at `offset` and a `nudge` further, whose graphs have the same shape. */
export interface Nudge {
  offset: number;
  nudge: number;
}

export interface Regularity {
  /** How many derivatives a path's payoff has. A half stands for a slope with a heavy tail. */
  smoothness: number;
  /** Whether the path itself can jump as the parameter moves. */
  pathJumps: boolean;
  /** Whether the move goes through a square-root process, which must then be simulated again. */
  movesVariance: boolean;
  /** Whether the field sets the time at which a coefficient switches. */
  switches?: boolean;
  /** What a pathwise derivative is read from, or why there is none that can be trusted. */
  pathwise: Nudge | string;
}

// A call's vega was off by 3e-4 of itself at 1e-11, from rounding, and by 1e-5 at 1e-4, from bias.
const NUDGE = 1e-7;
/** Within this share of its scale, a field is at the edge of its range. */
const EDGE = 1e-3;
// The smoothness of a path that is continuous, but whose slope has heavy tails. Bumps sized for 1
// made Heston's vega 80 times as noisy.
const STEEP = 0.5;
// Past this, a barrier's delta is bumped. Pathwise was as noisy at 8 steps, and twice so at 128.
const FINE_GRID = 32;
/** A probe is never run, so it matters only that its draws are not known. */
const ANY_NOISE = pseudoRandom(1);

type Operations = readonly Node['operation'][];
const BRANCHES: Operations = ['less', 'lessEqual', 'equal', 'floor'];
const SAMPLERS: Operations = ['gamma', 'poissonSearch', 'varianceIntegral'];

function reaches({ moving }: Tangent, operations: Operations): boolean {
  return operations.some((operation) => moving.has(operation));
}

interface Probe extends Nudge {
  inPath: Tangent;
  inPayoff: Tangent;
}

/** The states at the end of a path, and what it pays. */
function outcome({ plan, path }: Scenario): { ends: readonly Value[]; paid: Value } {
  const traced = path(ANY_NOISE);
  const [{ value }] = quantitiesOn({ ...plan, controls: [[]] }, traced);
  // Jumps that are summed over are no part of the path that the payoff reads.
  const read = pathFor(plan, plan.positions[0].contract, traced).jumpless?.path ?? traced;
  return { ends: read.state(plan.times.length - 1), paid: value };
}

function probe(at: Scenarios, pair: Nudge): Probe {
  const [inPath, inPayoff] = [tangentOver(pair.nudge), tangentOver(pair.nudge)];
  withinLimit(() => {
    const [here, near] = [0, pair.nudge].map((more) => outcome(at(pair.offset + more) as Scenario));
    for (const [i, end] of here.ends.entries()) inPath.slope(end, near.ends[i]);
    inPayoff.slope(here.paid, near.paid);
  });
  return { ...pair, inPath, inPayoff };
}

/**
 * A constant that is exactly 0 or 1 leaves no node, so the job's own graph may lack some that its
 * neighbours have. The derivative is then taken a nudge away.
 */
function probeNear(at: Scenarios, { scale, level }: Parameter): Probe | undefined {
  const wanted = NUDGE * Math.sqrt(scale * Math.max(scale, Math.abs(level)));
  // A power of two is added without rounding.
  const size = 2 ** Math.round(Math.log2(wanted));
  const nudge = [size, -size].find((offset) => at(offset) && at(2 * offset));
  if (nudge === undefined) return undefined;
  const from = (offset: number): Probe => probe(at, { offset, nudge });
  const here = from(0);
  return [here.inPath, here.inPayoff].some(({ failure }) => failure === 'shape')
    ? from(nudge)
    : here;
}

/** Where a correlation reaches 1, or a forward variance 0, some noise enters by a square root. */
function isSingular(at: Scenarios, { role, level, scale, range }: Parameter): boolean {
  const isRefused = (offset: number): boolean =>
    offset > range[0] && offset < range[1] && !at(offset);
  return (
    (role === 'other' || role === 'mixed') &&
    level !== 0 &&
    (isRefused(EDGE * scale) || isRefused(-EDGE * scale))
  );
}

/** Of the payoff as it is traced, as a function of the path. */
function payoffSmoothness(plan: Plan, { steerable }: Pilot): number {
  const { process, methods, positions } = plan;
  const [{ payoff, contract }] = positions;
  const smoothed = methods.conditional && contract.conditional && steerable;
  if (contract.barrier === undefined) return smoothed ? 2 : Number(!contract.discontinuous);

  // The bridge does not see a crossing by a jump or a dividend at the very end.
  const leaps = process.jumps || process.cashDividends.some(({ time }) => time === payoff.maturity);
  if (contract.discontinuous ? !smoothed : leaps) return 0;
  // The chance of crossing passes into a step as the variance of a step falls to zero.
  const fine = !contract.discontinuous && plan.times.length > FINE_GRID;
  return fine || process.regularity.feller !== undefined ? STEEP : 1;
}

export function regularityOf(at: Scenarios, parameter: Parameter, pilot: Pilot): Regularity {
  const { plan } = at(0) as Scenario;
  const { process, times } = plan;
  const { feller, branchesJump, powers } = process.regularity;
  const scheme = `"${schemeName(process.scheme)}"`;
  if (setsSwitchTime(at, parameter)) {
    const pathwise = 'the field sets the time of a switch, which no slope shows';
    return { smoothness: 0, pathJumps: true, movesVariance: false, switches: true, pathwise };
  }
  const expired = parameter.role === 'maturity' && times.length === 1;
  const found = expired || parameter.isolated ? undefined : probeNear(at, parameter);
  if (!found || isSingular(at, parameter)) {
    const pathwise = 'the field is at the edge of its range';
    return { smoothness: 0, pathJumps: true, movesVariance: false, pathwise };
  }

  const { inPath, inPayoff, ...pair } = found;
  // A variance may be reflected, but any other `abs` may be half of a jump such as abs(x) / x.
  const branches =
    branchesJump && reaches(inPath, feller === undefined ? [...BRANCHES, 'abs'] : BRANCHES);
  const pathJumps = branches || reaches(inPath, SAMPLERS) || inPath.failure === 'shape';
  const rooted = inPath.failure === 'rule' || reaches(inPath, ['sqrt']);
  const movesVariance = feller !== undefined && rooted;
  const powered = powers && reaches(inPath, ['sqrt', 'log']);

  // A jump can also be written as x / sqrt(x * x).
  const folds: Operations = plan.positions[0].contract.discontinuous ? ['abs', 'sqrt'] : ['abs'];
  const untouched = !reaches(inPayoff, [...BRANCHES, ...folds, 'normalCdf', 'max', 'min']);
  const ofPayoff = untouched && !inPayoff.failure ? 2 : payoffSmoothness(plan, pilot);
  const ofPath = pathJumps ? 0 : movesVariance || powered ? STEEP : 2;
  const smoothness = Math.min(ofPayoff, ofPath, inPayoff.failure === 'shape' ? 0 : 2);

  const obstacles: [boolean, string][] = [
    [ofPayoff === 0, 'the payoff can jump as the path moves, which its slope does not show'],
    [pathJumps, 'the path can jump as the field moves, which its slope does not show'],
    [inPayoff.failure === 'shape', 'the payoff changes its form as the field moves'],
    [(inPath.failure ?? inPayoff.failure) === 'rule', `the step of ${scheme} has no derivative`],
    [
      (movesVariance || ofPayoff === STEEP) && (feller ?? 1) < 1,
      'the slope has no finite variance when the square-root process can reach zero',
    ],
  ];
  const pathwise = obstacles.find(([applies]) => applies)?.[1] ?? pair;
  return { smoothness, pathJumps, movesVariance, pathwise };
}
