// Heston, Merton and Bates: a few parameters, and prices by Fourier inversion. A positive parameter
// is fitted by its logarithm, in which Heston's valleys, along κθ and ξ²/κ, are straight.
import { hestonLaw, normalLaw, withJumpLaw } from '../../formulas/laws.js';
import { type Law, smileOf } from '../../formulas/smile.js';
import { read } from '../../models/fields.js';
import { type Curve, integrateVariance } from '../../models/market/curves.js';
import type { JumpParameters } from '../../models/schemes/jumps.js';
import type { HestonParameters } from '../../models/schemes/square-root.js';
import { type Family, impliedAt, type Smiles } from './family.js';
import { type Slice, volatilityAt } from './slices.js';

/** The range of each parameter. One with a `unit` is fitted in multiples of it, not by its logarithm. */
const PARAMETERS = {
  volatility: { lower: 0.005, upper: 10 },
  v0: { lower: 1e-6, upper: 100 },
  kappa: { lower: 1e-3, upper: 100 },
  theta: { lower: 1e-6, upper: 100 },
  xi: { lower: 1e-3, upper: 50 },
  rho: { lower: -0.999, upper: 0.999, unit: 0.5 },
  'jumps.intensity': { lower: 1e-3, upper: 100 },
  'jumps.mean': { lower: -2, upper: 2, unit: 0.2 },
  'jumps.volatility': { lower: 0.005, upper: 2, unit: 0.2 },
};

/** Those that set the slope and the bend of a smile, more than its level. */
const SHAPING = /^(xi|rho|jumps)/;

type Name = keyof typeof PARAMETERS;
type Guess = Partial<Record<Name, number>>;
type Fields = Partial<HestonParameters & { volatility: Curve; jumps: Partial<JumpParameters> }>;

function scaleOf(name: Name) {
  const { unit }: { lower: number; unit?: number } = PARAMETERS[name];
  return {
    toUnknown: (value: number): number => (unit ? value / unit : Math.log(value)),
    toValue: (unknown: number): number => (unit ? unknown * unit : Math.exp(unknown)),
    slope: (unknown: number): number => unit ?? Math.exp(unknown),
  };
}

/** `guesses` name the parameters in the order of the law's slopes. */
function parametric(
  held: Fields,
  slices: readonly Slice[],
  guesses: readonly Guess[],
  lawOf: (fields: Required<Fields>, time: number) => Law,
): Family {
  const names = Object.keys(guesses[0]) as Name[];
  const heldValue = (name: Name): unknown => read(held, name.split('.'));
  const free = names.filter((name) => heldValue(name) === undefined);
  const scales = free.map(scaleOf);
  const count = slices.reduce((sum, { targets }) => sum + targets.length, 0);

  function fields(point: Float64Array): Required<Fields> {
    const made: Record<string, unknown> = {};
    for (const name of names) {
      const i = free.indexOf(name);
      const value = i < 0 ? heldValue(name) : scales[i].toValue(point[i]);
      const [key, inner] = name.split('.');
      made[key] = inner ? { ...(made[key] as object), [inner]: value } : value;
    }
    return made as Required<Fields>;
  }

  function smiles(point: Float64Array): Smiles {
    const model = fields(point);
    const fitted = new Float64Array(count);
    const slopes = free.map(() => new Float64Array(count));
    const places = free.map((name) => names.indexOf(name));
    const factors = scales.map(({ slope }, i) => slope(point[i]));
    let row = 0;
    for (const { maturity, targets } of slices) {
      const levels = targets.map(({ level }) => level);
      for (const [j, priced] of smileOf(lawOf(model, maturity), levels).entries()) {
        const [volatility, slope] = impliedAt(targets[j], priced.value);
        fitted[row] = volatility;
        for (let i = 0; i < free.length; i++)
          slopes[i][row] = slope * priced.slopes[places[i]] * factors[i];
        row++;
      }
    }
    return { fitted, slopes: () => slopes };
  }

  const starts = guesses.map((guess) =>
    Float64Array.from(free, (name, i) => scales[i].toUnknown(guess[name] as number)),
  );
  return {
    unknowns: free.map((name, i) => {
      const { lower, upper } = PARAMETERS[name];
      return { name, lower: scales[i].toUnknown(lower), upper: scales[i].toUnknown(upper) };
    }),
    starts: [...new Map(starts.map((start) => [start.join(), start])).values()],
    smiles,
    fields,
    dependences: (point) =>
      free.map((name, i) => ({
        keys: name.split('.'),
        unknowns: [i],
        factors: [scales[i].slope(point[i])],
      })),
    needs: {
      maturities: free.includes('kappa') || (free.includes('v0') && free.includes('theta')) ? 2 : 1,
      strikes: Math.min(free.filter((name) => SHAPING.test(name)).length + 1, 3),
    },
  };
}

/** The volatility at the money for the first and the last maturity, and which way the smiles lean. */
function outlineOf(slices: readonly Slice[]): { short: number; long: number; lean: number } {
  const skew = slices.reduce((sum, slice) => {
    const deviation = volatilityAt(slice, 0) * Math.sqrt(slice.maturity);
    return sum + volatilityAt(slice, deviation) - volatilityAt(slice, -deviation);
  }, 0);
  const [short, long] = [slices[0], slices[slices.length - 1]].map((slice) =>
    volatilityAt(slice, 0),
  );
  return { short, long, lean: skew > 0 ? 1 : -1 };
}

/** `share` is how much of the variance the diffusion carries. */
function hestonGuess(slices: readonly Slice[], kappa: number, share: number): Guess {
  const { short, long, lean } = outlineOf(slices);
  const [v0, theta] = [share * short ** 2, share * long ** 2];
  return { v0, kappa, theta, xi: 1.5 * Math.sqrt(kappa * theta), rho: lean / 2 };
}

/** Rare large jumps with the skew, frequent small ones, and some against it. Each has 30% of the variance. */
function jumpGuesses(slices: readonly Slice[]): Guess[] {
  const { long, lean } = outlineOf(slices);
  const guess = (intensity: number, side: number): Guess => {
    const size = Math.min(long * Math.sqrt(0.15 / intensity), 0.5);
    return { 'jumps.intensity': intensity, 'jumps.mean': side * size, 'jumps.volatility': size };
  };
  return [guess(0.15, lean), guess(2, lean), guess(0.5, -lean)];
}

export function hestonFamily(held: Fields, slices: readonly Slice[]): Family {
  return parametric(held, slices, [hestonGuess(slices, 2, 1)], hestonLaw);
}

export function batesFamily(held: Fields, slices: readonly Slice[]): Family {
  const guesses = jumpGuesses(slices).map((jumps) => ({
    ...hestonGuess(slices, 2, 0.7),
    ...jumps,
  }));
  return parametric(held, slices, guesses, (model, time) =>
    withJumpLaw(hestonLaw(model, time), model.jumps as JumpParameters, time),
  );
}

export function mertonFamily(held: Fields, slices: readonly Slice[], field: string): Family {
  const volatility = Math.sqrt(0.7) * outlineOf(slices).long;
  const guesses = jumpGuesses(slices).map((jumps) => ({ volatility, ...jumps }));
  return parametric(held, slices, guesses, (model, time) => {
    const variance = integrateVariance(model.volatility, `${field}.volatility`).to(time);
    return withJumpLaw(normalLaw(variance, time), model.jumps as JumpParameters, time);
  });
}
