// Black-Scholes with jumps (Merton 1976), and Heston with jumps (Bates 1996). They arrive at the rate
// `intensity`, and each multiplies the spot by exp(mean + volatility Z). The drift is compensated.
import * as v from 'valibot';
import { finite, nonNegative, record } from '../base/fields.js';
import { blackScholesParts, blackScholesSchema } from './black-scholes.js';
import { hestonFields, hestonParts } from './heston.js';
import { checkUnits, type Market } from './market/market.js';
import { type EquityTraits, equityProcess, type Process, type Watch } from './process.js';
import { type JumpParameters, withJumps } from './schemes/jumps.js';
import type { ChosenScheme, Scheme } from './schemes/scheme.js';

const jumps = record({ intensity: nonNegative, mean: finite, volatility: nonNegative });

export const mertonSchema = record({
  ...blackScholesSchema.entries,
  kind: v.literal('merton'),
  jumps,
});

export const batesSchema = record({ kind: v.literal('bates'), ...hestonFields, jumps });

export type Merton = v.InferOutput<typeof mertonSchema>;
export type Bates = v.InferOutput<typeof batesSchema>;

interface Diffusion {
  market: Market;
  chosen: ChosenScheme;
  traits: EquityTraits;
}

/** Only a payoff that watches between the grid's times feels where in a step the jumps fall. */
function longestStep(
  { intensity }: JumpParameters,
  maturity: number,
  watches: readonly Watch[],
): number {
  if (watches.length === 0) return maturity;
  return watches.includes('extreme')
    ? Math.min(maturity / 64, 1 / (128 * intensity))
    : Math.min(maturity / 32, 1 / (16 * intensity));
}

function jumpProcess({ market, chosen, traits }: Diffusion, law: JumpParameters): Process {
  const still = law.intensity === 0 || (law.mean === 0 && law.volatility === 0);
  if (still) return equityProcess(market, chosen, traits);
  return equityProcess(
    market,
    { ...chosen, dynamics: withJumps(chosen.dynamics, law) },
    {
      ...traits,
      exactBridge: false,
      longestStep: (maturity, watches) =>
        Math.min(traits.longestStep(maturity, watches), longestStep(law, maturity, watches)),
      warnings: [
        ...traits.warnings,
        ...checkUnits('model.jumps.mean', law.mean, 3),
        ...checkUnits('model.jumps.volatility', law.volatility, 3),
      ],
    },
  );
}

export function merton(model: Merton, scheme?: Scheme): Process {
  return jumpProcess(blackScholesParts(model, scheme), model.jumps);
}

export function bates(model: Bates, scheme?: Scheme): Process {
  return jumpProcess(hestonParts(model, scheme), model.jumps);
}
