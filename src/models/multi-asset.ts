// Named assets, each under a model of its own, whose spots' Brownian motions have dWᵢ dWⱼ = ρᵢⱼ dt.
// An asset's own rate drives it, and the outer rate discounts.
import * as v from 'valibot';
import { invalid } from '../base/errors.js';
import { list, record } from '../base/fields.js';
import { NO_INPUTS, offer } from './inputs.js';
import { correlationSchema, factorise, MAX_CORRELATED } from './market/correlation.js';
import { offeredCorrelation } from './market/correlation-risk.js';
import { rateSchema } from './market/curves.js';
import { discountingOf } from './market/market.js';
import { type Asset, assetSchema, type Member, memberOf, schemeOf } from './multi-asset/member.js';
import { jointPath, spotsFirst } from './multi-asset/path.js';
import { jointMoments, jointParameters, jointRegularity } from './multi-asset/traits.js';
import type { Process, Watch } from './process.js';
import type { Scheme } from './schemes/scheme.js';

export const multiAssetSchema = record({
  kind: v.literal('multi-asset'),
  rate: rateSchema,
  assets: list(assetSchema, 1, MAX_CORRELATED),
  correlation: correlationSchema,
});

export type MultiAsset = v.InferOutput<typeof multiAssetSchema>;

function checkNames(assets: readonly Asset[]): void {
  const seen = new Set<string>();
  for (const [i, { name }] of assets.entries()) {
    if (seen.has(name)) {
      throw invalid(
        `model.assets[${i}].name`,
        `must differ from the others, received "${name}" again`,
      );
    }
    seen.add(name);
  }
}

/**
 * A step ties two assets by their whole increments, which is exact only while both volatilities
 * stand still. So a Heston asset that could take long steps alone takes local volatility's here.
 */
function longestStep(member: Member, maturity: number, watches: readonly Watch[]): number {
  const own = member.process.longestStep(maturity, watches);
  return member.lognormal ? own : Math.min(own, maturity / 32);
}

export function multiAsset(model: MultiAsset, asked?: Scheme, inputs = NO_INPUTS): Process {
  const { assets } = model;
  checkNames(assets);
  const scheme = schemeOf(assets, asked);
  const members = assets.map((asset, i) => memberOf(asset, i, scheme, inputs));
  const processes = members.map(({ process }) => process);
  const least = (of: (process: Process) => number): number => Math.min(...processes.map(of));

  const correlation = factorise(model.correlation, assets.length, 'model.correlation');
  const discounting = discountingOf(offer(inputs, model, 'rate').rate);
  const lognormal = members.every((member) => member.lognormal);
  const cashDividends = processes.flatMap((process) => process.cashDividends);
  const variances = processes.filter(({ factors }) => factors > 1).length;
  const factors = correlation.factors + variances;
  const named = (name: (asset: number, state: string) => string): string[] =>
    spotsFirst(processes.map(({ names }, i) => names.map((state) => name(i, state))));

  return {
    scheme,
    order: { strong: least(({ order }) => order.strong), weak: least(({ order }) => order.weak) },
    names: named((i, state) => (state === 'S' ? assets[i].name : `${assets[i].name}.${state}`)),
    indexedNames: named((i, state) => `${state}[${i}]`),
    assets: assets.length,
    positive: true,
    equity: true,
    factors,
    loadings: correlation.loadings[0].concat(new Array<number>(variances).fill(0)),
    conditional: false,
    jumps: false,
    // The other assets' dividends keep their dates, with no amount, since the underlying is the
    // first asset.
    cashDividends: cashDividends.map((paid, i) =>
      i < processes[0].cashDividends.length ? paid : { time: paid.time, amount: 0 },
    ),
    regularity: jointRegularity(members),
    warnings: [
      ...discounting.warnings,
      ...correlation.warnings,
      ...members.flatMap(({ warnings }) => warnings),
    ],
    isExact: (watches) => lognormal && processes.every((process) => process.isExact(watches)),
    expectedOrder: (watches) => least((process) => process.expectedOrder(watches)),
    dates: (watches) => [
      ...members.flatMap(({ process, knots }) => [...process.dates(watches), ...knots]),
      ...(watches.length > 0 ? discounting.knots : []),
    ],
    longestStep: (maturity, watches) =>
      Math.min(...members.map((member) => longestStep(member, maturity, watches))),
    trace: jointPath(
      members,
      // A correlation also drives each variance, whose kernel has no derivative.
      offeredCorrelation(correlation, model.correlation, variances > 0 ? NO_INPUTS : inputs),
      discounting.discount,
    ),
    parameters: () => jointParameters(members, assets),
    explodes: (time) => processes.some((process) => process.explodes(time)),
    means: processes.every(({ means }) => means)
      ? (time) => processes.flatMap((process) => process.means?.(time) ?? [])
      : undefined,
    forwardMoments: () => jointMoments(members, correlation.matrix, discountingOf(model.rate)),
    gaussianDecay: lognormal && cashDividends.length === 0 ? () => 1 : undefined,
  };
}
