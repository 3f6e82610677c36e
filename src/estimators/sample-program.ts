// The program that takes a Target's samples, and what its statistics must know of each quantity.

import { sum } from '../program/arithmetic.js';
import { compileOnce } from '../program/cache.js';
import type { Program } from '../program/compile.js';
import { isConstant, load, type Value } from '../program/graph.js';
import type { Sampler } from './reduction/sampler.js';
import { departure, type Quantity, reuseOf, type Target } from './target.js';

/** Stands for any value that varies by path, so that a kept program keeps no graph alive. */
const VARYING = load(0);

export function outline({ value, controls, signed, incidental }: Quantity): Quantity {
  const bare = controls.map(() => ({ value: VARYING, mean: 0 }));
  return { value: isConstant(value) ? 0 : VARYING, controls: bare, signed, incidental };
}

/** The means of all the controls, which move with a kept program's inputs. */
export function meansOf(quantities: readonly Quantity[]): Value[] {
  return quantities.flatMap(({ controls }) => controls.map(({ mean }) => mean));
}

export function withMeans(outlines: readonly Quantity[], means: Float64Array): Quantity[] {
  let next = 0;
  return outlines.map((quantity) => ({
    ...quantity,
    controls: quantity.controls.map(({ value }) => ({ value, mean: means[next++] })),
  }));
}

export interface SampleProgram {
  program: Program;
  /** The target's, then their total if it asks for that. Each has a group of moments. */
  quantities: Quantity[];
  /** The slopes that its bare means give, as [slope][replicate]. */
  risksIn?(moments: Float64Array): number[][];
}

export function sampleOutputs(
  target: Target,
  sampled: readonly Quantity[],
): { quantities: Quantity[]; groups: Value[][] } {
  const quantities = [...sampled];
  if (target.total) {
    const value = sum(quantities.map((each) => (each.incidental ? 0 : each.value)));
    quantities.push({ value: target.hedged ? 0 : value, controls: [], signed: true });
  }
  const groups = quantities.map((quantity) => [
    quantity.value,
    ...quantity.controls.map((control) => control.value),
    ...(quantity.signed ? [departure(quantity)] : []),
  ]);
  return { quantities, groups };
}

export function sampleProgram(target: Target, sampler: Sampler): SampleProgram {
  const reuse = reuseOf(target, 'sample');
  const { program, scalars, notes } = compileOnce(reuse, () => {
    const { quantities, groups } = sampleOutputs(target, sampler.sample());
    if (!reuse) return { groups, notes: quantities };
    return { groups, scalars: meansOf(quantities), notes: quantities.map(outline) };
  });
  return { program, quantities: reuse ? withMeans(notes, scalars) : notes };
}
