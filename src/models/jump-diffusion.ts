// Black-Scholes with jumps (Merton 1976), and Heston with jumps (Bates 1996). They arrive at the rate
// `intensity`, and each multiplies the spot by exp(mean + volatility Z). The drift is compensated.
import * as v from 'valibot';
import { finite, nonNegative, record } from '../base/fields.js';
import { multiplyAdd } from '../program/arithmetic.js';
import { type EquityParts, type EquityTraits, equityProcess } from './assemble.js';
import { blackScholesParts, blackScholesSchema } from './black-scholes.js';
import { assetOf } from './forward-moments.js';
import { hestonFields, hestonParts } from './heston.js';
import type { Inputs } from './inputs.js';
import { checkUnits } from './market/market.js';
import type { Scales } from './parameters.js';
import type { Process, Watch } from './process.js';
import { arrivalsBeside } from './schemes/jump-mixture.js';
import { type JumpParameters, withJumps } from './schemes/jumps.js';
import type { Scheme } from './schemes/scheme.js';

const jumps = record({ intensity: nonNegative, mean: finite, volatility: nonNegative });

export const mertonSchema = record({
  ...blackScholesSchema.entries,
  kind: v.literal('merton'),
  jumps,
});

export const batesSchema = record({ kind: v.literal('bates'), ...hestonFields, jumps });

export type Merton = v.InferOutput<typeof mertonSchema>;
export type Bates = v.InferOutput<typeof batesSchema>;

const jumpScales: Scales<JumpParameters> = {
  intensity: ({ size, years }) => Math.max(size, 1 / years),
  mean: ({ size }) => Math.max(size, 0.2),
  volatility: ({ size }) => Math.max(size, 0.2),
};

// Only a payoff that watches between the grid's times feels where in a step the jumps fall. At a
// jump a year, 4 times as many steps moved an average and a lookback by about 0.1%, within noise.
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

function jumpProcess(
  { market, chosen, traits: diffusion }: EquityParts,
  law: JumpParameters,
): Process {
  const varianceRate = law.intensity * (law.mean ** 2 + law.volatility ** 2);
  const traits: EquityTraits = {
    ...diffusion,
    // True even at zero intensity, since a Greek may move it.
    jumps: true,
    regularity: { ...diffusion.regularity, branchesJump: true },
    levelScheme: undefined,
    parameters() {
      const { scales, simplifying, ...rest } = diffusion.parameters();
      const all = { ...(scales as object), jumps: jumpScales };
      return { ...rest, scales: all, simplifying: [...simplifying, 'intensity'] };
    },
    forwardMoments() {
      const moments = diffusion.forwardMoments();
      const asset = assetOf(moments.assets[0].market, (from, to, state) =>
        multiplyAdd(varianceRate, to - from, moments.assets[0].variance(from, to, state)),
      );
      return { ...moments, assets: [asset], lognormal: false };
    },
  };
  const still = equityProcess({ market, chosen, traits });
  if (varianceRate === 0) return still;
  return equityProcess({
    market,
    chosen: { ...chosen, dynamics: withJumps(chosen.dynamics, law) },
    traits: {
      ...traits,
      exactBridge: false,
      arrivals: arrivalsBeside(still, law),
      longestStep: (maturity, watches) =>
        Math.min(traits.longestStep(maturity, watches), longestStep(law, maturity, watches)),
      warnings: [
        ...traits.warnings,
        ...checkUnits('model.jumps.mean', law.mean, 3),
        ...checkUnits('model.jumps.volatility', law.volatility, 3),
      ],
    },
  });
}

export function merton(model: Merton, scheme?: Scheme, inputs?: Inputs): Process {
  return jumpProcess(blackScholesParts(model, scheme, inputs), model.jumps);
}

export function bates(model: Bates, scheme?: Scheme, inputs?: Inputs): Process {
  return jumpProcess(hestonParts(model, scheme, inputs), model.jumps);
}
