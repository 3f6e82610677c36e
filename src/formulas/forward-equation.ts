// Dupire's forward equation, for the value u of the option out of the money per unit of the forward,
// as a function of the maturity and of m = K / F:
//   ∂u/∂t = ½ σ²(t, mF) m² (∂²u/∂m² + δ(m - 1)),   u = 0 today.
// Crank-Nicolson, of second order in both, on a mesh that is finest at the money and near today.
// Slopes by the numbers behind σ are those of the scheme itself, carried along all at once.
// Source: Dupire, "Pricing with a smile" (1994).

/**
 * The spacing in asinh(log m / the first deviation), and in log t after the first maturity. With
 * these a flat 25% gives itself back to 0.03 points, over strikes of 80% to 120% and 3 to 24 months.
 */
const SPACING = 0.06;
const LOG_TIME_STEP = 0.12;
const FIRST_STEPS = 28;
/** These first steps are fully implicit, which damps the kink at the money (Rannacher 1984). */
const DAMPED_STEPS = 3;
/** So that maturities of a minute and of a century together still have a mesh of bounded size. */
const MAX_POINTS = 600;

export interface Mesh {
  /** log m, increasing. The first and the last are the boundaries, where u stays 0. */
  levels: Float64Array;
  /** The index of m = 1. */
  money: number;
  /** From 0, holding every maturity. */
  times: number[];
}

/** `finest` is the deviation of log S at the first maturity, and the mesh spans `low` to `high`. */
export function meshOf(
  maturities: readonly number[],
  finest: number,
  low: number,
  high: number,
): Mesh {
  const [left, right] = [-low, high].map((reach) => Math.asinh(reach / finest));
  const spacing = Math.max(SPACING, (left + right) / MAX_POINTS);
  const money = Math.ceil(left / spacing);
  const length = money + Math.ceil(right / spacing) + 1;
  const levels = Float64Array.from({ length }, (_, j) => finest * Math.sinh((j - money) * spacing));
  const times = [0];
  for (const [i, to] of maturities.entries()) {
    const from = maturities[i - 1];
    const steps =
      i === 0 ? FIRST_STEPS : Math.max(Math.ceil(Math.log(to / from) / LOG_TIME_STEP), 2);
    for (let n = 1; n < steps; n++)
      times.push(i === 0 ? to * (n / steps) ** 2 : from * (to / from) ** (n / steps));
    times.push(to);
  }
  return { levels, money, times };
}

/** One step as it was solved. Row j reads  w[j] - below[j] w[j-1] - above[j] w[j+1] = inverse[j] u[j]. */
export interface SolvedStep {
  below: Float64Array;
  above: Float64Array;
  inverse: Float64Array;
  /** w - u, where w is the result of an implicit step over the whole time, or over half of it. */
  change: Float64Array;
  /** u at the end of the step. */
  values: Float64Array;
}

/** How far beyond w a step ends, as a multiple of w - u. */
const overshoot = (step: number): number => (step < DAMPED_STEPS ? 0 : 1);

/** `volatilities` holds σ at each level, for each step. */
export function solveForward(mesh: Mesh, volatilities: readonly Float64Array[]): SolvedStep[] {
  const { levels, money, times } = mesh;
  const size = levels.length;
  const strikes = levels.map(Math.exp);
  const steps: SolvedStep[] = [];
  const block = new Float64Array(5 * size * times.length);
  let before: Float64Array = new Float64Array(size);
  for (let step = 0; step + 1 < times.length; step++) {
    const duration = (times[step + 1] - times[step]) / (1 + overshoot(step));
    const sigma = volatilities[step];
    const [below, above, inverse, change, values] = [0, 1, 2, 3, 4].map((i) =>
      block.subarray((5 * step + i) * size, (5 * step + i + 1) * size),
    );
    for (let j = 1; j < size - 1; j++) {
      const diffusion =
        (duration * (sigma[j] * strikes[j]) ** 2) / (strikes[j + 1] - strikes[j - 1]);
      const down = diffusion / (strikes[j] - strikes[j - 1]);
      const up = diffusion / (strikes[j + 1] - strikes[j]);
      inverse[j] = 1 / (1 + down + up - down * above[j - 1]);
      below[j] = down * inverse[j];
      above[j] = up * inverse[j];
      values[j] =
        (before[j] + (j === money ? diffusion : 0)) * inverse[j] + below[j] * values[j - 1];
    }
    for (let j = size - 2, next = 0; j > 0; j--) {
      next = values[j] + above[j] * next;
      change[j] = next - before[j];
      values[j] = next + overshoot(step) * change[j];
    }
    steps.push({ below, above, inverse, change, values });
    before = values;
  }
  return steps;
}

/** The slopes of u, level after level, with `width` of them at each. */
export class Tangents {
  readonly slopes: Float64Array;
  readonly width: number;
  readonly #work: Float64Array;

  constructor(mesh: Mesh, width: number) {
    this.width = width;
    this.slopes = new Float64Array(mesh.levels.length * width);
    this.#work = new Float64Array(this.slopes.length);
  }

  /**
   * Takes the first `active` slopes through a step: the rest are still zero. `push` must add to a
   * level's row, which starts at `row` in `into`, `factor` times the slopes of log σ at that level.
   */
  advance(
    step: number,
    { below, above, inverse, change }: SolvedStep,
    active: number,
    push: (level: number, factor: number, into: Float64Array, row: number) => void,
  ): void {
    const { slopes, width } = this;
    const work = this.#work;
    const last = below.length - 2;
    for (let j = 1; j <= last; j++) {
      const [row, own, carried] = [j * width, inverse[j], below[j]];
      for (let at = row, end = row + active; at < end; at++)
        work[at] = own * slopes[at] + carried * work[at - width];
      push(j, 2 * change[j] * own, work, row);
    }
    const beyond = overshoot(step);
    for (let j = last; j > 0; j--) {
      const [row, carried] = [j * width, above[j]];
      for (let at = row, end = row + active; at < end; at++) {
        const solved = work[at] + carried * work[at + width];
        work[at] = solved;
        slopes[at] = solved + beyond * (solved - slopes[at]);
      }
    }
  }
}
