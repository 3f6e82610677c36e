// The warnings of Greeks. Each kind comes once, and names all the Greeks that it is about.
import type { Warning } from '../../base/errors.js';

const WARNINGS = {
  fewHits: (names: string): Warning => ({
    code: 'few-hits',
    message: `Too few paths felt the move for the error bars of ${names} to mean much. Use more paths.`,
  }),
  wideBump: (names: string): Warning => ({
    code: 'greek-bias',
    message: `No bump was narrow enough for ${names}, which may be off by more than the error bar shows. The price may have a kink here.`,
  }),
  switchTime: (names: string): Warning => ({
    code: 'greek-bias',
    message: `The time of a switch is known only to within a step, which the error bar of ${names} leaves out. Use more steps to see how much it matters.`,
  }),
  unknownStepBias: (names: string): Warning => ({
    code: 'greek-bias',
    message: `The error of the time step in ${names} could not be measured within the limit on steps, so the error bar leaves it out.`,
  }),
};
const MOST_NAMED = 5;

/** A reason that a Greek may be off by more than its error bar shows. */
export type Doubt = keyof typeof WARNINGS;

export function warningsOf(greeks: readonly [string, { doubts: readonly Doubt[] }][]): Warning[] {
  return (Object.keys(WARNINGS) as Doubt[]).flatMap((doubt) => {
    const names = greeks.filter(([, { doubts }]) => doubts.includes(doubt)).map(([name]) => name);
    const many = `${names.length} Greeks (such as ${names[0]})`;
    const listed = names.length > MOST_NAMED ? many : names.join(', ');
    return names.length > 0 ? [WARNINGS[doubt](listed)] : [];
  });
}
