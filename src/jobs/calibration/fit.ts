// From a model with quotes to the complete model that reprices them best.
import { invalid, PathwiseError, unsupported, type Warning } from '../../base/errors.js';
import { foresee } from '../../base/pace.js';
import { paysCashBy } from '../../formulas/equity.js';
import type { ValidModel } from '../../models/index.js';
import type { Problem } from './cost.js';
import { doubtsOf, missOf } from './doubts.js';
import { expiriesOf } from './expiry.js';
import type { Family } from './family.js';
import { type Observed, observe } from './observe.js';
import { type Optimum, optimise } from './optimise.js';
import { batesFamily, hestonFamily, mertonFamily } from './parametric.js';
import type { ValidQuotedModel } from './schema.js';
import type { Slice } from './slices.js';
import { surfaceFamily } from './surface.js';
import { termStructureFamily } from './term-structure.js';

export interface Fit extends Problem, Pick<Observed, 'skipped' | 'slices'> {
  model: ValidModel;
  optimum: Optimum;
  warnings: Warning[];
}

type FamilyMaker = (
  held: object,
  slices: readonly Slice[],
  field: string,
  forwardTo: (time: number) => number,
) => Family;

const FAMILIES: Record<ValidQuotedModel['kind'], FamilyMaker> = {
  'black-scholes': termStructureFamily,
  'local-volatility': surfaceFamily,
  heston: hestonFamily,
  merton: mertonFamily,
  bates: batesFamily,
};

/** A level, a slope and a bend. */
const FEWEST_FOR_A_SURFACE = 3;

function checkCount({ family, targets }: Problem, kind: string, field: string): void {
  const weighty = targets.filter(({ weight }) => weight > 0);
  const count = new Set(weighty.map(({ maturity, strike }) => `${maturity} ${strike}`)).size;
  const needed = family.restraint ? FEWEST_FOR_A_SURFACE : family.unknowns.length;
  if (count >= needed) return;
  const problem = `must hold at least ${needed} different usable quotes to fit this ${kind} model`;
  throw invalid(
    `${field}.quotes`,
    `${problem}, and hold ${count}: add quotes, or give more fields`,
  );
}

/** `field` is where the model stands in the job. */
export function fitModel(quoted: ValidQuotedModel, field: string): Fit {
  // No fit is short enough for the host's event loop, so an async job moves to a planner here.
  foresee(Number.MAX_VALUE);
  const { kind, cashDividends } = quoted;
  const { market, slices, targets, skipped, warnings } = observe(quoted, field);
  if (paysCashBy({ ...market, cashDividends }, slices[slices.length - 1].maturity)) {
    const advice = 'leave them out, and give a dividend yield or let parity find it';
    throw unsupported(
      `${field}.cashDividends`,
      `before a quote's maturity cannot be fitted: ${advice}`,
    );
  }
  const expiryAt = expiriesOf(market, field);
  const problemOf = (held: object): Problem => ({
    family: FAMILIES[kind](held, slices, field, (time) => expiryAt(time).forward),
    targets,
  });

  const problem = problemOf(quoted);
  checkCount(problem, kind, field);
  const optimum = optimise(problem);
  if (!Number.isFinite(optimum.cost))
    throw new PathwiseError('NUMERICAL', 'The fit overflows: check the quotes and the held fields');
  const fields = problem.family.fields(optimum.point);
  const held = Object.keys(fields).filter(
    (key) => key in quoted && Reflect.get(quoted, key) !== undefined,
  );
  const missIfFree = (): number => missOf(targets, optimise(problemOf({})));
  return {
    ...problem,
    model: { kind, ...market, ...(cashDividends && { cashDividends }), ...fields } as ValidModel,
    optimum,
    slices,
    skipped,
    warnings: [...warnings, ...doubtsOf(problem, optimum, { field, held, missIfFree })],
  };
}
