// Geometric Asians with fixings, under Heston and Bates. The log of the average is a weighted sum of
// the log returns between fixings, so its cumulant function is that of each interval in turn, from
// the last to the first. Over an interval whose return has the coefficient z, the loading B of the
// variance and the constant A follow Riccati's equation, from where the next interval left them:
//   B ← r + (B - r) exp(-Dt)/w,   A ← A + κθ (r t - 2 log(w)/ξ²),   w = 1 - ξ² (B - r)(1 - exp(-Dt))/(2D),
// with β = κ - ρξz, D = √(β² - ξ² z(z - 1)) and r = z(z - 1)/(β + D). The price is one integral along
// Re z = ½, where no moment explodes (Lewis 2001).

import { Complex } from '../base/math/complex.js';
import { pace } from '../base/pace.js';
import type { Heston } from '../models/heston.js';
import type { ValidModel } from '../models/index.js';
import type { Bates } from '../models/jump-diffusion.js';
import { marketOf } from '../models/market/market.js';
import type { ValidPayoff } from '../payoffs/index.js';
import { datesOf } from '../payoffs/terms.js';
import { paysCashBy } from './equity.js';
import { jumpCumulant, jumpsUpTo } from './jumps.js';

/** In units of the strike. The last halving of the step leaves far less than this. */
const ACCURACY = 1e-9;
/** A limit, at which the formula takes a few times as long as the paths of a loose tolerance. */
const MOST_POINTS = 2048;
/** Below this, log(w)/ξ² keeps too few digits. */
const LEAST_XI = 0.01;

/** Its log return counts `numeraire` times in the unit of account, and `weight` times in the option. */
interface Interval {
  duration: number;
  numeraire: number;
  weight: number;
}

/** log E[exp(Σ (numeraire + z weight) × log return)], or NaN if a logarithm may cross its cut. */
function cumulant(model: Heston | Bates, intervals: readonly Interval[], at: Complex): Complex {
  const { v0, kappa, theta, xi, rho } = model;
  let [constant, loading] = [new Complex(0), new Complex(0)];
  pace(intervals.length);
  for (let i = intervals.length - 1; i >= 0; i--) {
    const { duration, numeraire, weight } = intervals[i];
    const z = at.scaled(weight, numeraire);
    const p = z.times(z.scaled(1, -1));
    const beta = z.scaled(-rho * xi, kappa);
    const d = beta
      .times(beta)
      .minus(p.scaled(xi * xi))
      .sqrt();
    const root = beta.minus(d).scaled(1 / (xi * xi));
    const offset = loading.minus(root);
    const decay = d.scaled(-duration).exp();
    const pull = offset.scaled((xi * xi) / 2);
    const arm = pull.over(d);
    // w spirals from 1 towards 1 - arm. It cannot go round 0 if that is further off, or time is short.
    if (!(arm.re <= 0.5 || pull.abs() * duration < 1)) return new Complex(NaN);
    const w = arm.times(decay.scaled(1, -1)).scaled(1, 1);
    const flow = root.scaled(duration).minus(w.log().scaled(2 / (xi * xi)));
    constant = constant.plus(flow.scaled(kappa * theta));
    if ('jumps' in model)
      constant = constant.plus(jumpCumulant(jumpsUpTo(model.jumps, duration), z));
    loading = root.plus(offset.times(decay).over(w));
  }
  return constant.plus(loading.scaled(v0));
}

/**
 * E[min(exp(Y), 1)] from Y's cumulant function: the integral of Re exp(K(½ + iu))/(u² + ¼) over
 * u > 0, divided by π. With u = sinh(y)/2, the trapezoid rule converges exponentially.
 */
function cappedMean(of: (z: Complex) => Complex): number {
  const term = (y: number): Complex =>
    of(new Complex(0.5, Math.sinh(y) / 2))
      .exp()
      .scaled(2 / Math.PI / Math.cosh(y));
  let reach = 1;
  while (term(reach).abs() > ACCURACY / 100) reach += 0.5;
  let sum = term(0).re / 2;
  for (let y = 0.5; y < reach; y += 0.5) sum += term(y).re;
  for (let step = 0.25, settled = false; reach / step < MOST_POINTS; step /= 2) {
    let midpoints = 0;
    for (let y = step; y < reach; y += 2 * step) midpoints += term(y).re;
    const close = Math.abs(midpoints - sum) * step < ACCURACY;
    sum += midpoints;
    // Far out the integrand oscillates, and two rules can agree by chance.
    if (close && settled) return sum * step;
    settled = close;
  }
  return NaN;
}

/** Of one unit. Undefined for any other model or payoff, and where the integral does not settle. */
export function hestonAsianValue(model: ValidModel, payoff: ValidPayoff): number | undefined {
  if ((model.kind !== 'heston' && model.kind !== 'bates') || model.xi < LEAST_XI) return undefined;
  if (payoff.kind !== 'asian' || payoff.average !== 'geometric') return undefined;
  const { type, strike, fixings, pastFixings = [], maturity, paidAt = maturity } = payoff;
  if (fixings === 'continuous' || paysCashBy(model, maturity)) return undefined;

  const market = marketOf(model);
  const logForward = (time: number): number => Math.log(market.spot) + market.carry(time);
  const dates = datesOf(fixings, maturity, 'payoff.fixings');
  const logs = [...pastFixings.map(Math.log), ...dates.map(logForward)];
  // A floating strike is the average against 1, in units of the last spot.
  const numeraire = Number(strike === 'floating');
  const unit = strike === 'floating' ? Math.exp(logForward(maturity)) : strike;
  const intervals = [...dates, maturity]
    .map((end, i): Interval => {
      const weight = (dates.length - i) / logs.length - numeraire;
      return { duration: end - (dates[i - 1] ?? 0), numeraire, weight };
    })
    .filter(({ duration }) => duration > 0);
  const shift = logs.reduce((sum, each) => sum + each) / logs.length - Math.log(unit);

  const of = (z: Complex): Complex => cumulant(model, intervals, z).plus(z.scaled(shift));
  const paysAverage = (type === 'call') === (strike !== 'floating');
  const received = paysAverage ? Math.exp(of(new Complex(1)).re) : 1;
  const value = unit * market.discount(paidAt) * (received - cappedMean(of));
  return Number.isFinite(value) ? value : undefined;
}
