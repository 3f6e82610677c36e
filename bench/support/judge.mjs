// Runs cases whose true values are known, and says how far the results miss.
//
// A case is { id, family, function, job, right, rightError }. For `greeks`, `right` and `rightError`
// go by name. An identity adds `others`, pairs of a weight and a job whose prices join the job's own.
import { printTable } from './measure.mjs';

const SLOW_MS = 2000;
/** A Greek may miss by this many standard errors, plus a share of its size. */
const GREEK_ERRORS = 4.5;
const GREEK_SHARE = { lower: 0.03, exact: 0.003 };

const halfWidth = ({ interval: [low, high] }) => (high - low) / 2;

/** How many times `allowed` the value is off, beyond the doubt in the right one and rounding. */
function missOf(value, right, rightError, allowed) {
  const excess = Math.abs(value - right) - rightError - 1e-12 * Math.abs(right);
  return excess <= 0 ? 0 : excess / allowed;
}

async function judgePrice(api, { function: name = 'price', job, others = [], ...truth }, run) {
  const own = await api[name](job, run);
  const legs = [[1, own]];
  for (const [weight, other] of others) {
    const seed = (job.seed ?? 0) + legs.length;
    legs.push([weight, await api.price({ ...other, seed }, run)]);
  }
  const value = legs.reduce((sum, [weight, leg]) => sum + weight * leg.value, 0);
  const width = Math.hypot(...legs.map(([weight, leg]) => weight * halfWidth(leg)));
  // An exercise rule gives a bound, which is held to the tolerance and not to its interval.
  const tolerance = own.bound && (job.tolerance ?? job.relativeTolerance * Math.abs(truth.right));
  const allowed = tolerance || width;
  const miss = missOf(value, truth.right, truth.rightError ?? 0, allowed);
  return {
    warnings: legs.flatMap(([, { warnings }]) => warnings),
    checks: [{ kind: tolerance ? 'bound' : 'price', value, right: truth.right, allowed, miss }],
  };
}

async function judgeGreeks(api, { job, right, rightError = {} }, run) {
  const { greeks, bound, warnings } = await api.greeks(job, run);
  const share = GREEK_SHARE[bound ? 'lower' : 'exact'];
  const checks = Object.keys(right)
    .filter((name) => name in greeks)
    .map((name) => {
      const { value, stdError } = greeks[name];
      const allowed = GREEK_ERRORS * stdError + share * Math.abs(right[name]);
      const miss = missOf(value, right[name], rightError[name] ?? 0, allowed);
      return { kind: 'greek', name, value, right: right[name], allowed, miss };
    });
  return { warnings, checks };
}

/** The case with its jobs in that precision. */
export function inPrecision({ job, others = [], ...rest }, precision) {
  const set = (each) => ({ ...each, precision });
  return { ...rest, job: set(job), others: others.map(([weight, other]) => [weight, set(other)]) };
}

/** A job that gave up floats is judged like any other. */
function outcomeOf({ warnings, checks }) {
  const codes = new Set(warnings.map(({ code }) => code));
  const gaveUpFloats = codes.delete('precision');
  return { checks, gaveUpFloats, codes: [...codes] };
}

/** `api` is the package. A check's `miss` is at most 1 where the result holds. */
export async function judge(api, given, run = { threads: 1 }) {
  const start = process.cpuUsage();
  const judged = given.function === 'greeks' ? judgeGreeks : judgePrice;
  const outcome = await judged(api, given, run).then(outcomeOf, (error) => ({
    checks: [],
    codes: [],
    error,
  }));
  // Processor time, which a busy neighbour does not add to.
  const { user, system } = process.cpuUsage(start);
  return { ...given, ...outcome, ms: (user + system) / 1000 };
}

/** The checks of the results that came with no warning. */
export function unwarned(outcomes, kind) {
  return outcomes
    .filter(({ codes }) => codes.length === 0)
    .flatMap(({ id, checks }) => checks.map((check) => ({ id, ...check })))
    .filter((check) => kind === undefined || check.kind === kind);
}

function percent(members, holds) {
  if (members.length === 0) return '';
  return ((100 * members.filter(holds).length) / members.length).toFixed(1);
}

function summary(family, outcomes) {
  const held = (kind) => percent(unwarned(outcomes, kind), ({ miss }) => miss <= 1);
  return {
    family,
    jobs: String(outcomes.length),
    'covered, %': held('price'),
    'bounds held, %': held('bound'),
    'Greeks held, %': held('greek'),
    'worst miss': Math.max(0, ...unwarned(outcomes).map(({ miss }) => miss)),
    'warned, %': percent(outcomes, ({ codes }) => codes.length > 0),
    ...(outcomes[0].job.precision === 'single' && {
      'in doubles, %': percent(outcomes, ({ gaveUpFloats }) => gaveUpFloats),
    }),
    'over 2 s, %': percent(outcomes, ({ ms }) => ms > SLOW_MS),
    failed: outcomes.filter(({ error }) => error).length,
  };
}

export function printOutcomes(title, outcomes, shown = 10) {
  const families = [...new Set(outcomes.map(({ family }) => family))].sort();
  const inFamily = (name) => outcomes.filter(({ family }) => family === name);
  printTable(title, [
    ...families.map((family) => summary(family, inFamily(family))),
    summary('all', outcomes),
  ]);

  const worst = unwarned(outcomes).sort((a, b) => b.miss - a.miss);
  printTable(
    'The worst misses with no warning, in units of what is allowed: for a price, the half-width',
    worst.slice(0, shown).map(({ id, name = 'price', value, right, allowed, miss }) => ({
      case: id,
      of: name,
      value: value.toPrecision(8),
      right: right.toPrecision(8),
      allowed,
      miss,
    })),
  );

  const notable = outcomes.filter(({ codes, error, ms }) => codes[0] || error || ms > SLOW_MS);
  if (notable.length === 0) return;
  printTable(
    'Warned, slow or failed',
    notable.map(({ id, ms, codes, checks, error }) => ({
      case: id,
      ms,
      miss: Math.max(0, ...checks.map(({ miss }) => miss)),
      why: error?.message.slice(0, 80) ?? codes.join(' '),
    })),
  );
}
