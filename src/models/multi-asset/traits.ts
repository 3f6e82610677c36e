// What a model of several assets says of itself, from what each of them says.
import { assetOf, type ForwardMoments } from '../forward-moments.js';
import type { Matrix } from '../market/correlation.js';
import type { Discounting } from '../market/market.js';
import {
  correlationScale,
  halfOfIt,
  type Key,
  type ModelParameters,
  marketScales,
  type Scale,
} from '../parameters.js';
import { type PathRegularity, REGULAR } from '../process.js';
import type { Asset, Member } from './member.js';
import { secondPlaces, spotsFirst } from './path.js';

export function jointRegularity(members: readonly Member[]): PathRegularity {
  const each = members
    .filter(({ lognormal }) => !lognormal)
    .map(({ process }) => process.regularity);
  const fellers = each.flatMap(({ feller }) => feller ?? []);
  return {
    ...REGULAR,
    feller: fellers.length > 0 ? Math.min(...fellers) : undefined,
    kinked: each.some(({ kinked }) => kinked),
    branchesJump: each.some(({ branchesJump }) => branchesJump),
    startsStill: each.some(({ startsStill }) => startsStill),
  };
}

export function jointParameters(
  members: readonly Member[],
  assets: readonly Asset[],
): ModelParameters {
  const each = members.map(({ process }) => process.parameters());
  const placed = (i: number, keys: readonly Key[]): Key[] => ['assets', i, 'model', ...keys];
  const scalesOf = ({ scales }: ModelParameters, i: number): ModelParameters['scales'] => {
    // The sizes are those of the first asset, whose price may be of quite another order.
    const amount: Scale = ({ spread, start }) => (spread / start) * assets[i].model.spot;
    return {
      model: { ...(scales as object), cashDividends: { time: 'date', amount } },
      quanto: { volatility: halfOfIt, correlation: correlationScale },
    };
  };
  return {
    starts: each.map(({ starts }, i) => placed(i, starts[0])),
    volatilities: each.map(({ volatilities: [own] }, i) => ({ ...own, keys: placed(i, own.keys) })),
    rates: assets.flatMap(({ quanto }, i) => (quanto ? [] : [placed(i, ['rate'])])),
    perAsset: true,
    scales: {
      rate: marketScales.rate,
      correlation: correlationScale,
      assets: Object.fromEntries(each.map(scalesOf).entries()),
    },
    simplifying: [...new Set(each.flatMap(({ simplifying }) => simplifying))],
    isolated: each.find(({ isolated }) => isolated)?.isolated,
  };
}

export function jointMoments(
  members: readonly Member[],
  correlation: Matrix,
  { discount }: Discounting,
): ForwardMoments {
  const each = members.flatMap(({ process }) => process.forwardMoments?.() ?? []);
  const seconds = secondPlaces(members, members.length);
  return {
    assets: each.map(({ assets: [{ market, variance }] }, i) =>
      assetOf({ ...market, discount }, (from, to, state) =>
        variance(from, to, [state[i], state[seconds[i]]]),
      ),
    ),
    correlation,
    start: spotsFirst(each.map(({ start }) => start)),
    lognormal: each.every(({ lognormal }) => lognormal),
  };
}
