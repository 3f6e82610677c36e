// A script's continuous barriers. In each step, a touch is one uniform draw against the chance that
// the bridge between the step's ends leaves the corridor. That is exact for one barrier at a time.
//
// Barriers on one state share the draw, those below from its lower end and those above from its upper
// end. A path that touches a far level has then touched a nearer one, and it touches both sides in
// one step only if it must. What is left of their joint law, and of that between states, takes short
// steps.
import { invalid, overLimit } from '../../base/errors.js';
import { isAfter } from '../../base/grid.js';
import { SLOTS, TOUCH_STATES } from '../../models/noise/noise.js';
import {
  crossingProbability,
  type Direction,
  hitShares,
  leavingProbability,
} from '../../models/paths/bridge.js';
import type { Path } from '../../models/paths/path.js';
import { suggestion, type Vocabulary } from '../../models/script/scope.js';
import type { Expression, Formula, Statement } from '../../models/script/tree.js';
import { add, exp, less, lessEqual, max, min, select, subtract } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import type { Context } from '../contract.js';
import { checkByMaturity, checkLevel } from '../terms.js';
import type { BarrierEvent } from './schema.js';

export interface Barrier {
  /** Its place among the script's events. */
  event: number;
  formula: Formula;
  /** Which of the model's states is watched. */
  state: number;
  below: number | undefined;
  above: number | undefined;
  from: number;
  to: number;
}

export interface Touch {
  /** 1 on the paths that touch. */
  touched: Value;
  /** How far into the step they do. */
  share: Value;
  /** The watched state then: the level, unless it jumped past it. */
  level: Value;
}

export function barrierOf(
  { barrier: { on, below, above }, from = 0, to }: BarrierEvent,
  {
    maturity,
    vocabulary,
    ...own
  }: Pick<Barrier, 'event' | 'formula'> & { maturity: number; vocabulary: Vocabulary },
  context: Context,
): Barrier {
  const { process, field } = context;
  const watched = vocabulary.meanings.get(on ?? process.names[0])?.expression;
  if (watched?.kind !== 'input') {
    const problem = `must name a state of the model, received ${JSON.stringify(on?.slice(0, 64))}`;
    throw invalid(`${field}.barrier.on`, `${problem}; ${suggestion(on ?? '', process.names)}`);
  }
  if (below === undefined && above === undefined)
    throw invalid(`${field}.barrier`, 'must have a level: below, above or both');
  if (below !== undefined && above !== undefined && above <= below)
    throw invalid(
      `${field}.barrier.above`,
      `must be above the level below, ${below}, received ${above}`,
    );
  if (watched.index < process.assets) {
    checkLevel(context, 'barrier.below', below, 'above 0');
    checkLevel(context, 'barrier.above', above, 'above 0');
  }
  const end = to ?? maturity;
  checkByMaturity(from, maturity, `${field}.from`);
  checkByMaturity(end, maturity, `${field}.to`);
  if (isAfter(from, end))
    throw invalid(`${field}.to`, `must not be before from, ${from}, received ${end}`);
  return {
    ...own,
    state: watched.index,
    below,
    above,
    from: Math.min(from, end, maturity),
    to: Math.min(end, maturity),
  };
}

/** Each state that is watched has draws of its own, and a step has only so many. */
export function checkWatched(barriers: readonly Barrier[], field: string): void {
  if (new Set(barriers.map(({ state }) => state)).size <= TOUCH_STATES) return;
  throw overLimit(`${field}.events`, `must have barriers on at most ${TOUCH_STATES} states`);
}

export function whenTouched(formula: Formula, test: Expression): Formula {
  const { statements: taken, assigned } = formula;
  return {
    ...formula,
    statements: [{ kind: 'if', test, taken, otherwise: [], assigned, place: 'the barrier' }],
  };
}

/** What the statements take from the moment at which they run: its time, and states of the model. */
function readBy(node: Statement | Expression): ('time' | number)[] {
  switch (node.kind) {
    case 'input':
      return [node.index];
    case 'time':
      return ['time'];
    case 'pay':
      return ['time', ...readBy(node.amount)];
    case 'assign':
      return readBy(node.value);
    case 'apply':
      return node.operands.flatMap(readBy);
    case 'if':
      return [node.test, ...node.taken, ...node.otherwise].flatMap(readBy);
    default:
      return [];
  }
}

/** Whether the draws give the right law however long the steps are, given exact bridges. */
export function areExact(barriers: readonly Barrier[]): boolean {
  const inTurn = barriers.toSorted((a, b) => a.from - b.from);
  return inTurn.every(({ formula, state, below, above, from }, i) => {
    const oneSided = below === undefined || above === undefined;
    const known = (read: 'time' | number): boolean =>
      oneSided && (read === 'time' || read === state);
    return (
      formula.statements.flatMap(readBy).every(known) && !(i > 0 && isAfter(inTurn[i - 1].to, from))
    );
  });
}

/** Within a step, a nearer level is touched first. */
export function inOrderOfTouch(barriers: readonly Barrier[]): Barrier[] {
  const distance = ({ below, above = 0 }: Barrier): number =>
    below === undefined ? above : -below;
  return barriers.toSorted((a, b) => distance(a) - distance(b));
}

/** At one instant, where the watched state is `level`. Touching counts as crossing. */
export function touchAt({ below, above }: Barrier, level: Value): Touch {
  const touched = add(
    below === undefined ? 0 : lessEqual(level, below),
    above === undefined ? 0 : lessEqual(above, level),
  );
  return { touched, share: 1, level };
}

/**
 * A touch within one step. `draws` is the place of the barrier's state among those that are
 * watched, and picks its random draws.
 */
export function touchWithin(barrier: Barrier, path: Path, step: number, draws: number): Touch {
  const { below, above } = barrier;
  const bridge = path.bridge(step, barrier.state);
  const slot = SLOTS.touch + 3 * draws;
  const draw = path.noise.uniform(step, slot);
  const start = bridge.coordinates === 'log' ? exp(bridge.from) : bridge.from;
  const side = (level: number, direction: Direction, touched: Value): Touch => {
    const { early, late, lateChance } = hitShares(
      bridge,
      level,
      direction,
      path.noise.normal(step, slot + 1),
    );
    const share = select(less(path.noise.uniform(step, slot + 2), lateChance), late, early);
    return { touched, share, level: (direction === 1 ? max : min)(start, level) };
  };
  const up = (level: number, chance: Value): Touch =>
    side(level, 1, less(subtract(1, draw), chance));
  if (below === undefined)
    return up(above as number, crossingProbability(bridge, above as number, 1));

  const lowChance = crossingProbability(bridge, below, -1);
  const low = side(below, -1, less(draw, lowChance));
  if (above === undefined) return low;
  const high = up(above, subtract(leavingProbability(bridge, below, above), lowChance));
  return {
    touched: max(low.touched, high.touched),
    share: select(low.touched, low.share, high.share),
    level: select(low.touched, low.level, high.level),
  };
}
