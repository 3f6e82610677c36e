// The program that gives the prices of a live plan and, as bare means, the makings of every risk.

import { recordLength } from '../../../engines/moments.js';
import { type SampleProgram, sampleOutputs } from '../../../estimators/sample-program.js';
import { type Adjoint, adjointOf } from '../../../program/adjoint.js';
import { subtract } from '../../../program/arithmetic.js';
import type { Program } from '../../../program/compile.js';
import { input } from '../../../program/graph.js';
import { type Bound, compileTemplate } from '../../../program/template.js';
import { type RiskInputs, riskReader } from './inputs.js';
import type { Objective, Traced } from './objective.js';

/** sweep.ts says what this does to a risk. */
const WIDENING = 1.5;

export interface AdjointProgram extends SampleProgram {
  /** The program with every half-width `WIDENING` times as wide, if anything is softened. */
  widened?: Program;
  /** From the moments of a run, as [request][replicate]. */
  risksIn(moments: Float64Array): number[][];
}

export function adjointProgram(
  inputs: RiskInputs,
  traced: Traced,
  objective: Objective,
): AdjointProgram {
  const { values } = inputs.live;
  const { quantities, groups } = sampleOutputs(traced.target, traced.quantities);
  const isSoft = objective.thresholds > 0;
  let gradientOf: Adjoint['gradient'];
  // The widening is one more input, so that one compilation serves both widths.
  const template = compileTemplate(() => {
    const soft = objective.trace(input(values.length, 1));
    const { means, gradient } = adjointOf(soft, values.length);
    const hard = objective.trace(0);
    gradientOf = gradient;
    return { groups: isSoft ? [...groups, [hard], [subtract(soft, hard)]] : groups, means };
  });
  const widenedBy = (widening: number): Program =>
    (template.bind([...values, widening]) as Bound).program;
  const program = widenedBy(1);

  const readRisks = riskReader(inputs);
  const length = recordLength(program.groups);
  const bare = Math.max(0, -(program.groups.at(-1) ?? 0));
  return {
    program,
    quantities,
    widened: isSoft ? widenedBy(WIDENING) : undefined,
    risksIn(moments) {
      const byReplicate = Array.from({ length: moments.length / length }, (_, r) =>
        readRisks(gradientOf(moments.subarray((r + 1) * length - bare, (r + 1) * length))),
      );
      return inputs.parts.map((_, i) => byReplicate.map((risks) => risks[i]));
    },
  };
}
