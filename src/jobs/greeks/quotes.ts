// The Greeks by a model's quotes. Each is a fixed mixture of those by the fitted numbers, which
// calibration/response.ts gives. The mixture is taken within each replicate, since the errors of
// neighbouring knots cancel in it, or add up, and only the replicates know which.
import { invalid, overLimit } from '../../base/errors.js';
import { acrossReplicates } from '../../estimators/statistic.js';
import type { ValidModel } from '../../models/index.js';
import { fitsOf, type PlacedFit } from '../calibration/quoted.js';
import { responseOf } from '../calibration/response.js';
import type { Book } from '../pricing/book.js';
import { countedBias } from './adjoint/softening-bias.js';
import { isRare } from './adjoint/sweep.js';
import { nameOf } from './expand.js';
import type { Finding } from './report.js';
import { BY_QUOTES, MAX_GREEKS, type Request } from './requests.js';

/** With fewer replicates, their spread is no error bar. */
const FEWEST_REPLICATES = 8;

/** What is asked of one fit. */
export interface QuoteRequests {
  fit: PlacedFit;
  /** The index of each quote by its name. A name without an index moves all the quotes together. */
  quotes: Map<string, number | undefined>;
  /** The Greeks that they are made of, in the order of the fit's dependences. */
  parts: Request[];
}

function requestsOn(fit: PlacedFit, field: string): QuoteRequests {
  const parts = fit.family.dependences(fit.optimum.point).map((dependence): Request => {
    const keys = [...fit.keys, ...dependence.keys];
    return { name: nameOf(keys), field, order: 1, keys };
  });
  return { fit, quotes: new Map(), parts };
}

export function quoteRequests(model: ValidModel, names: readonly string[]): QuoteRequests[] {
  const found = new Map<PlacedFit, QuoteRequests>();
  for (const [i, name] of names.entries()) {
    const [, holder, index] = BY_QUOTES.exec(name) ?? [];
    if (!holder) continue;
    const field = `greeks[${i}]`;
    const fits = fitsOf(model).filter(
      (fit) => holder === fit.field || holder === fit.field.replace(/\d+/, '*'),
    );
    if (fits.length === 0) throw invalid(field, `is by quotes, but ${holder} has none`);
    for (const fit of fits) {
      const count = fit.targets.length + fit.skipped.length;
      if (Number(index) >= count)
        throw invalid(field, `must have an index below ${count}, received "${name}"`);
      const requests = found.get(fit) ?? requestsOn(fit, field);
      found.set(fit, requests);
      if (index === undefined) requests.quotes.set(`${fit.field}.quotes`, undefined);
      else {
        for (const each of index === '*' ? new Array(count).keys() : [Number(index)])
          requests.quotes.set(`${fit.field}.quotes[${each}]`, each);
      }
      if (requests.quotes.size > MAX_GREEKS)
        throw overLimit(
          'greeks',
          `come to more than the limit of ${MAX_GREEKS}: name fewer quotes at a time`,
        );
    }
  }
  return [...found.values()];
}

/** From slopes by the fitted numbers to those by the quotes that are asked for. A skipped one has none. */
function mixtureOf({ fit, quotes }: QuoteRequests): (slopes: readonly number[]) => number[] {
  const { family, optimum, targets } = fit;
  const dependences = family.dependences(optimum.point);
  const respond = responseOf(fit);
  const places = new Map(targets.map(({ index }, place) => [index, place]));
  return (slopes) => {
    const gradient = new Float64Array(family.unknowns.length);
    for (const [i, { unknowns, factors }] of dependences.entries()) {
      for (let k = 0; k < unknowns.length; k++) gradient[unknowns[k]] += factors[k] * slopes[i];
    }
    const risks = respond(gradient);
    return Array.from(quotes.values(), (index) =>
      index === undefined
        ? risks.reduce((sum, risk) => sum + risk)
        : (risks[places.get(index) ?? -1] ?? 0),
    );
  };
}

/** The Greeks by the quotes of one fit, by name, from the findings for their parts. */
export function byQuotesOf(
  requests: QuoteRequests,
  findings: ReadonlyMap<string, Finding>,
): [string, Finding][] {
  const mix = mixtureOf(requests);
  const parts = requests.parts.map(({ name }) => findings.get(name) as Finding);
  const count = parts[0]?.replicates?.length ?? 0;
  const paired =
    count >= FEWEST_REPLICATES && parts.every(({ replicates }) => replicates?.length === count);
  const eachReplicate = (key: 'replicates' | 'biases'): number[][] => {
    const present = paired && parts.some((part) => part[key]);
    const mixed = Array.from({ length: present ? count : 0 }, (_, r) =>
      mix(parts.map((part) => part[key]?.[r] ?? 0)),
    );
    return Array.from(requests.quotes, (_, i) => mixed.map((risks) => risks[i]));
  };
  const [estimates, biases] = [eachReplicate('replicates'), eachReplicate('biases')];

  // What the replicates do not show of a part's error, such as a bump's bias, may have either sign.
  const unseen = estimates.map(() => 0);
  for (const [j, { stdError, otherBias = 0 }] of parts.entries()) {
    const error = paired ? otherBias : stdError;
    if (error === 0) continue;
    for (const [i, risk] of mix(parts.map((_, k) => (k === j ? error : 0))).entries())
      unseen[i] += Math.abs(risk);
  }

  const method =
    parts.find((part) => part.method === 'bump')?.method ?? parts[0]?.method ?? 'pathwise';
  // A far knot is rare without a quote being so, but any other doubt of a part holds for the whole.
  const shared = [...new Set(parts.flatMap(({ doubts }) => doubts))].filter(
    (doubt) => doubt !== 'fewHits' || method !== 'adjoint',
  );
  const names = [...requests.quotes.keys()];
  return mix(parts.map(({ value }) => value)).map((value, i) => {
    const noise = paired ? acrossReplicates(estimates[i]).stdError : 0;
    const stdError = Math.hypot(noise, countedBias(biases[i]), unseen[i]);
    const doubts = noise > 0 && isRare(estimates[i]) ? shared.concat('fewHits') : shared;
    return [names[i], { value: value + 0, stdError, method, doubts }];
  });
}

/** The book on a default grid that is fine enough at its end to tell the quotes apart. */
export function resolving(book: Book, all: readonly QuoteRequests[]): Book {
  const { process, positions, steps } = book;
  if (all.length === 0 || steps !== undefined) return book;
  const horizon = positions.reduce((last, { payoff }) => Math.max(last, payoff.maturity), 0);
  const [finest] = all
    .map(({ fit }) => fit.family.resolvingTimes?.(horizon) ?? [])
    .filter((times) => times[1] - times[0] < process.longestStep(horizon, []))
    .sort((a, b) => a[1] - a[0] - (b[1] - b[0]));
  if (!finest) return book;
  return {
    ...book,
    process: { ...process, dates: (watches) => [...process.dates(watches), ...finest] },
  };
}

/** The other requests, and whichever parts of those by quotes are not among them. */
export function withParts(requests: readonly Request[], all: readonly QuoteRequests[]): Request[] {
  const named = new Set(requests.map(({ name }) => name));
  return [...requests, ...all.flatMap(({ parts }) => parts.filter(({ name }) => !named.has(name)))];
}
