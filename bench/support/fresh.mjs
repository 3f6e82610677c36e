// Fresh random cases for judge.mjs. Each file of bench/families exports `families`: by name, a
// function of a `Draw` and the package that makes one case, less its seed.

import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';

const folder = new URL('../families/', import.meta.url);
const files = await Promise.all(
  readdirSync(folder).map((file) => import(new URL(file, folder).href)),
);
export const families = Object.assign({}, ...files.map((file) => file.families));

const rounded = (value) => Number(value.toPrecision(4));

/** Random terms that follow from a name alone, so that any case can be made again from its id. */
class Draw {
  #count = 0;

  constructor(name) {
    this.name = name;
  }

  uniform() {
    const digest = createHash('sha256')
      .update(`${this.name} ${this.#count++}`)
      .digest();
    return digest.readUInt32BE() / 2 ** 32;
  }

  between(low, high) {
    return rounded(low + (high - low) * this.uniform());
  }

  /** Even on a log scale. */
  scale(low, high) {
    return rounded(low * (high / low) ** this.uniform());
  }

  pick(...choices) {
    return choices[Math.floor(choices.length * this.uniform())];
  }

  /** A level that is between `low` and `high` standard deviations of the log from the centre. */
  level(centre, deviation, low = -3, high = 3) {
    return rounded(centre * Math.exp(deviation * this.between(low, high)));
  }

  /** One of the ways in which users ask for accuracy, for a price of about this size. */
  effort(size) {
    return this.pick(
      {},
      { paths: 2 ** 14 },
      { relativeTolerance: this.scale(0.002, 0.02) },
      { tolerance: rounded(this.scale(0.002, 0.02) * Math.max(Math.abs(size), 0.5)) },
    );
  }
}

/** Case number `index` of a family. Its effort is drawn too, unless the family sets `effort`. */
export function freshCase(api, family, index) {
  const id = `${family}-${index}`;
  const draw = new Draw(id);
  const { job, others = [], size, effort: own, ...rest } = families[family](draw, api);
  const effort = own ?? draw.effort(size ?? rest.right.value ?? rest.right);
  return {
    ...rest,
    id,
    family,
    job: { ...job, ...effort, seed: Math.floor(1000 * draw.uniform()) },
    others: others.map(([weight, other]) => [weight, { ...other, ...effort }]),
  };
}
