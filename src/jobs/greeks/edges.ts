// Where a payoff jumps or has a kink, and when. An edge at an early date is sharp in today's spot,
// however far off the maturity is, so a bump must be sized by the first one that paths can reach.
import type { Path } from '../../models/paths/path.js';
import { subtract } from '../../program/arithmetic.js';
import type { Node, Value } from '../../program/graph.js';
import { walk } from '../../program/walk.js';
import type { Plan } from '../pricing/plan.js';

export interface Edge {
  date: number;
  /** Changes its sign at the edge. */
  margin: Value;
}

const JUMPS: readonly Node['operation'][] = ['less', 'lessEqual'];
const KINKS: readonly Node['operation'][] = ['max', 'min', 'abs'];
/** A limit on the width of the pilot's table. */
const MAX_EDGES = 256;

/** The first edges of what is `paid` on a path, in order of time. Barriers declare their own. */
export function edgesOf({ positions }: Plan, path: Path, paid: Value): Edge[] {
  const [{ contract }] = positions;
  if (contract.dates.length === 0 || contract.barrier !== undefined || contract.train) return [];
  const seen = new Set<Node>();
  const isNew = (node: Node): boolean => !seen.has(node) && !!seen.add(node);
  walk(path.state(path.times.length - 1), isNew);
  const own: Node[] = [];
  walk([paid], isNew, (node) => own.push(node));

  const ofKind = (kinds: typeof JUMPS): Node[] =>
    own.filter((node) => kinds.includes(node.operation));
  // A kink that only feeds a comparison, as the worst of several assets does, is no edge of its own.
  const jumps = contract.discontinuous ? ofKind(JUMPS) : [];
  return (jumps.length > 0 ? jumps : ofKind(KINKS))
    .sort((a, b) => a.step - b.step)
    .slice(0, MAX_EDGES)
    .map(({ step, inputs: [a, b = 0] }) => ({
      date: path.times[step + 1],
      margin: subtract(a, b),
    }));
}
