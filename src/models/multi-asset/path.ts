// The assets' own paths, on Brownian motions that are correlated. The spot of asset i follows Wᵢ.
// An asset with a second factor gets an independent Uᵢ too, and with (a, b) the loadings of its spot,
// its factors are a Wᵢ + b Uᵢ and b Wᵢ - a Uᵢ. That is a rotation, so alone it has its usual law.
import { extended } from '../../base/extended.js';
import { remembered } from '../../base/remembered.js';
import { weightedSum } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import type { Correlation } from '../market/correlation.js';
import type { Noise } from '../noise/noise.js';
import type { Path } from '../paths/path.js';
import type { Member } from './member.js';

/** Every spot, and then whatever else each asset has. */
export function spotsFirst<Entry>(states: readonly (readonly Entry[])[]): Entry[] {
  return states.map(([spot]) => spot).concat(states.flatMap((state) => state.slice(1)));
}

/** Where each asset's second state or factor stands, if they are counted from `first`. */
export function secondPlaces(members: readonly Member[], first: number): number[] {
  let next = first;
  return members.map(({ process }) => (process.factors > 1 ? next++ : next));
}

export function jointPath(
  members: readonly Member[],
  correlation: Correlation,
  discount: Path['discount'],
): (times: readonly number[], noise: Noise) => Path {
  const seconds = secondPlaces(members, correlation.factors);
  const owners = spotsFirst(
    members.map(({ process }, asset) => process.names.map((_, state) => ({ asset, state }))),
  );
  return (times, noise) => {
    const motions = remembered((step) =>
      correlation.correlate((factor) => noise.increment(step, factor)),
    );
    const paths = members.map(({ process, inPlace }, i) => {
      const [a, b] = process.loadings ?? [];
      const increment = (step: number, factor: number): Value => {
        if (process.factors === 1) return motions(step)[i];
        const both = [motions(step)[i], noise.increment(step, seconds[i])];
        return weightedSum(factor === 0 ? [a, b] : [b, -a], both);
      };
      return inPlace(() => process.trace(times, { ...noise, increment }));
    });
    const state = remembered((index) => spotsFirst(paths.map((path) => path.state(index))));
    const bridge: Path['bridge'] = (step, of = 0) =>
      paths[owners[of].asset].bridge(step, owners[of].state);
    return extended(paths[0], { noise, discount, state, bridge, steer: undefined });
  };
}
