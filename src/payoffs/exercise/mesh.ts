// Finite differences for one lognormal asset. With x = log(S/F) for the forward F, and with the total
// variance v as the clock, a value in today's money obeys
//   -∂u/∂v = ½ (∂²u/∂x² - ∂u/∂x),   u ≥ what exercise pays.
// The differences are of second order, and exact for 1, x and eˣ. Steps are TR-BDF2 (Bank and others
// 1985), which is of second order too and damps a kink. The constraint is Brennan and Schwartz's
// (1977), swept from both ends as by Le Floc'h, since negative rates can give two boundaries.

/** The share of a step that its first stage takes. Both stages then solve the same matrix. */
export const FIRST_STAGE = 2 - Math.SQRT2;
/** In deviations: the mesh reaches this far, and its nodes are closest within that of the forward. */
const [REACH, FOCUS] = [6, 0.1];

export interface Mesh {
  /** S/F at each node. The middle one is 1. */
  ratios: Float64Array;
  /** The weights of each node's neighbours. They are 0 at the ends, where a value stays as it is. */
  below: Float64Array;
  above: Float64Array;
}

export function meshOf(variance: number, nodesASide: number): Mesh {
  const deviation = Math.sqrt(variance);
  const extent = Math.asinh((REACH + deviation / 2) / FOCUS);
  const logs = Float64Array.from(
    { length: 2 * nodesASide + 1 },
    (_, i) => FOCUS * deviation * Math.sinh(extent * (i / nodesASide - 1)),
  );
  const [below, above] = [logs.map(() => 0), logs.map(() => 0)];
  for (let i = 1; i < 2 * nodesASide; i++) {
    const [down, up] = [logs[i] - logs[i - 1], logs[i + 1] - logs[i]];
    const odds = -Math.expm1(-down) / Math.expm1(up);
    below[i] = 0.5 / (down - odds * up);
    above[i] = odds * below[i];
  }
  return { ratios: logs.map(Math.exp), below, above };
}

/** The value at any S/F: a cubic through the nearest nodes, and a straight line beyond the ends. */
export function interpolate(
  { ratios }: Mesh,
  values: Float64Array,
  ratio: number,
  near: number,
): number {
  const last = ratios.length - 1;
  const count = ratio < ratios[0] || ratio > ratios[last] ? 2 : 4;
  const first = Math.max(0, Math.min(near + 1 - count / 2, last + 1 - count));
  let total = 0;
  for (let i = first; i < first + count; i++) {
    let term = values[i];
    for (let j = first; j < first + count; j++) {
      if (j !== i) term *= (ratio - ratios[j]) / (ratios[i] - ratios[j]);
    }
    total += term;
  }
  return total;
}

/** What exercise pays at a node: `slope` times its S/F, plus `constant`. */
export interface Obstacle {
  slope: number;
  constant: number;
}

const NO_OBSTACLE: Obstacle = { slope: 0, constant: Number.NEGATIVE_INFINITY };

/** The elimination of (1 - weight L) from one end of the mesh, and the way back. */
class Sweep {
  readonly result: Float64Array;
  readonly #ratios: Float64Array;
  readonly #direction: number;
  readonly #start: number;
  readonly #behind: Float64Array;
  readonly #ahead: Float64Array;
  readonly #pivots: Float64Array;
  #weight = 0;

  constructor({ ratios, below, above }: Mesh, direction: 1 | -1) {
    this.#ratios = ratios;
    this.#direction = direction;
    this.#start = direction > 0 ? 0 : ratios.length - 1;
    [this.#behind, this.#ahead] = direction > 0 ? [below, above] : [above, below];
    this.#pivots = new Float64Array(ratios.length);
    this.result = new Float64Array(ratios.length);
  }

  factor(weight: number): void {
    const [behind, ahead, pivots, by] = [this.#behind, this.#ahead, this.#pivots, this.#direction];
    this.#weight = weight;
    for (let n = 0, i = this.#start, passed = 0; n < pivots.length; n++, i += by) {
      pivots[i] = 1 / (1 + weight * (ahead[i] + behind[i] * (1 - passed)));
      passed = weight * ahead[i] * pivots[i];
    }
  }

  solve(known: Float64Array, { slope, constant }: Obstacle): void {
    const [behind, ahead, pivots, by] = [this.#behind, this.#ahead, this.#pivots, this.#direction];
    const [result, ratios, weight] = [this.result, this.#ratios, this.#weight];
    let i = this.#start;
    let value = 0;
    for (let n = 0; n < result.length; n++, i += by) {
      value = known[i] * pivots[i] + weight * behind[i] * pivots[i] * value;
      result[i] = value;
    }
    for (let n = 0; n < result.length; n++) {
      i -= by;
      value = result[i] + weight * ahead[i] * pivots[i] * value;
      const paid = slope * ratios[i] + constant;
      if (value < paid) value = paid;
      result[i] = value;
    }
  }
}

/** Takes values back over steps of the variance, in place. */
export class Stepper {
  readonly #mesh: Mesh;
  readonly #sweeps: readonly [Sweep, Sweep];
  readonly #known: Float64Array;
  #weight = 0;

  constructor(mesh: Mesh) {
    this.#mesh = mesh;
    this.#sweeps = [new Sweep(mesh, 1), new Sweep(mesh, -1)];
    this.#known = new Float64Array(mesh.ratios.length);
  }

  /** Sets the length of the steps that follow. */
  over(variance: number): void {
    this.#weight = (FIRST_STAGE / 2) * variance;
    for (const sweep of this.#sweeps) sweep.factor(this.#weight);
  }

  /** The obstacles are those after the first stage and after the whole step. */
  step(values: Float64Array, first = NO_OBSTACLE, second = NO_OBSTACLE): void {
    const { below, above } = this.#mesh;
    const [known, weight] = [this.#known, this.#weight];
    known.set(values);
    for (let i = 1; i < values.length - 1; i++) {
      const [down, up] = [values[i - 1] - values[i], values[i + 1] - values[i]];
      known[i] += weight * (below[i] * down + above[i] * up);
    }
    const staged = this.#solve(first);
    const lead = 1 / (FIRST_STAGE * (2 - FIRST_STAGE));
    for (let i = 0; i < values.length; i++) known[i] = values[i] + lead * (staged[i] - values[i]);
    values.set(this.#solve(second));
  }

  #solve(obstacle: Obstacle): Float64Array {
    const [up, down] = this.#sweeps;
    const { result } = up;
    up.solve(this.#known, obstacle);
    if (obstacle === NO_OBSTACLE) return result;
    down.solve(this.#known, obstacle);
    for (let i = 0; i < result.length; i++) result[i] = Math.max(result[i], down.result[i]);
    return result;
  }
}
