import * as v from 'valibot';
import { invalid, unsupported } from '../../base/errors.js';
import { finite, flag, list, oneOf, record, whole } from '../../base/fields.js';
import { SCRAMBLES } from '../../estimators/reduction/sampler.js';
import { payoffSchema } from '../../payoffs/index.js';

/** A limit: the co-moments cost the square of this. */
const MAX_CONTROLS = 8;

/** A limit on the size of a program. */
const MAX_BRANCHES = 256;

const controlName = oneOf(
  'underlying',
  'european',
  'geometric-asian',
  'black-scholes',
  'hedge',
  'geometric-difference',
);

const methodsSchema = record({
  antithetic: v.optional(flag),
  controls: v.optional(
    list(
      v.union(
        [controlName, record({ payoff: payoffSchema, value: finite })],
        `${controlName.message}, or { payoff, value }`,
      ),
      0,
      MAX_CONTROLS,
    ),
  ),
  sampling: v.optional(oneOf('random', 'stratified', 'sobol')),
  allocation: v.optional(oneOf('proportional', 'optimal', 'tails')),
  scramble: v.optional(whole(0, SCRAMBLES - 1)),
  importance: v.optional(v.union([flag, v.literal('mixture')], 'true, false or "mixture"')),
  momentMatching: v.optional(flag),
  conditional: v.optional(flag),
  jumps: v.optional(oneOf('integrated', 'stratified')),
  parity: v.optional(flag),
  preintegration: v.optional(
    v.union(
      [flag, whole(1, MAX_BRANCHES)],
      `true, false or a whole number from 1 to ${MAX_BRANCHES}`,
    ),
  ),
});

export const reductionSchema = v.union(
  [oneOf('auto', 'none'), methodsSchema],
  '"auto", "none" or an object of methods',
);

export type VarianceReduction = v.InferInput<typeof methodsSchema>;
export type Methods = v.InferOutput<typeof methodsSchema>;

function checkAlone({
  preintegration,
  sampling,
  scramble,
  controls = [],
  ...others
}: Methods): void {
  const used = Object.values(others).some((value) => value && value !== 'proportional');
  if (sampling === 'sobol' && controls.length === 0 && !used) return;
  throw unsupported(
    'varianceReduction.preintegration',
    'needs sampling: "sobol", and goes with no other method but a scramble',
  );
}

/** Refuses the combinations that mean nothing, whatever is priced. */
export function checkMethods(methods: Methods): void {
  const { sampling = 'random', allocation, momentMatching } = methods;
  if (methods.preintegration) checkAlone(methods);
  if (allocation === 'optimal' && sampling !== 'stratified') {
    throw invalid(
      'varianceReduction.allocation',
      'shares paths among strata: set sampling to "stratified", or leave it out',
    );
  }
  if (allocation === 'tails' && sampling === 'random') {
    throw invalid(
      'varianceReduction.allocation',
      'moves Sobol points or strata: set sampling to "sobol" or "stratified", or leave it out',
    );
  }
  if (momentMatching && sampling !== 'random') {
    throw unsupported(
      'varianceReduction.momentMatching',
      `adds nothing to ${sampling} sampling, which balances the moments already: use one of the two`,
    );
  }
}
