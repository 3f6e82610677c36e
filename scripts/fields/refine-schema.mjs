// Turns the JSON Schema that valibot gives into one that helps a person. Of a union, a validator
// reports what is wrong under every branch, so each union becomes a test that picks one branch.
import { descriptionOf } from './descriptions.mjs';

/** Each branch applies where its test passes. */
function cases(pairs) {
  // biome-ignore lint/suspicious/noThenProperty: it is a keyword of JSON Schema
  return pairs.map(([test, branch]) => ({ if: test, then: branch }));
}

function byKind(branches) {
  const kinds = branches.map(({ properties }) => properties.kind.const);
  const is = (kind) => ({ properties: { kind: { const: kind } }, required: ['kind'] });
  return {
    type: 'object',
    properties: { kind: { description: descriptionOf('', 'kind'), enum: kinds } },
    required: ['kind'],
    allOf: cases(branches.map((branch, i) => [is(kinds[i]), branch])),
  };
}

/** Only where no two branches take the same type of value. */
function byType(branches, definitions) {
  const typesOf = ({ $ref, type, const: constant, anyOf, oneOf }) => {
    if ($ref) return typesOf(definitions[$ref.split('/').at(-1)]);
    return (anyOf ?? oneOf)?.flatMap(typesOf) ?? [type ?? typeof constant].flat();
  };
  const types = branches.map((branch) => [...new Set(typesOf(branch))]);
  const all = types.flat();
  const distinct = new Set(all.map((type) => type.replace('integer', 'number')));
  if (distinct.size < all.length || all.includes('undefined')) return { anyOf: branches };
  return { type: all, allOf: cases(branches.map((branch, i) => [{ type: types[i] }, branch])) };
}

/**
 * A union of kinds, and then its special forms: more kinds that all need some field, as the models
 * with `quotes` do, or a wider form of one kind.
 */
function byForm([plain, ...special], resolve) {
  const neededBy = ({ oneOf }) =>
    oneOf[0].required.filter((field) => oneOf.every(({ required }) => required.includes(field)));
  const tests = special
    .map(resolve)
    .map((form) =>
      form.oneOf
        ? { required: neededBy(form) }
        : { properties: { kind: form.properties.kind }, required: ['kind'] },
    );
  const pairs = special.map((form, i) => [tests[i], form]);
  return { type: 'object', allOf: cases([...pairs, [{ not: { anyOf: tests } }, plain]]) };
}

/** A job's shape shows in the fields that it must have, so the shapes with the most come first. */
function byFields(shapes) {
  const [plain, ...others] = shapes;
  const marks = ({ required }) => required.filter((field) => !['model', 'paths'].includes(field));
  const special = others.toSorted((a, b) => marks(b).length - marks(a).length);
  const tested = special.map((shape) => {
    // A price whose maturity has strayed out of its payoff is still a price.
    const priced = shape.properties.payoff || shape.properties.payoffs;
    return [{ required: marks(shape), ...(!priced && { not: { required: ['payoff'] } }) }, shape];
  });
  const earlier = (i) => tested.slice(0, i).map(([test]) => test);
  const alone = [...tested, [{}, plain]].map(([test, shape], i) => [
    i === 0 ? test : { allOf: [test, { not: { anyOf: earlier(i) } }] },
    shape,
  ]);
  return { type: 'object', allOf: cases(alone) };
}

export function refined({ anyOf: shapes, $defs, ...head }) {
  /** The field that holds each definition, where it is first met. */
  const holders = new Map();
  const resolve = ({ $ref }) => $defs[$ref.split('/').at(-1)];

  function refine(node, holder) {
    if (typeof node !== 'object') return node;
    const name = node.$ref?.split('/').at(-1);
    if (name && !holders.has(name)) holders.set(name, holder);
    const { properties, items, additionalProperties, anyOf, oneOf, ...rest } = node;
    const inner = (child) => refine(child, holder);
    if (items) rest.items = Array.isArray(items) ? items.map(inner) : inner(items);
    if (properties) {
      const owner = properties.kind?.const ?? holder;
      const described = Object.entries(properties).map(([field, child]) => [
        field,
        { description: descriptionOf(owner, field), ...refine(child, field) },
      ]);
      rest.properties = Object.fromEntries(described);
    }
    if (additionalProperties !== undefined) rest.additionalProperties = inner(additionalProperties);
    const branches = (anyOf ?? oneOf)?.map(inner);
    if (!branches) return rest;
    if (branches.every(({ $ref }) => $ref) && resolve(branches[0]).oneOf)
      return { ...rest, ...byForm(branches, resolve) };
    const kinded = branches.every((branch) => branch.properties?.kind?.const);
    return { ...rest, ...(kinded ? byKind(branches) : byType(branches, $defs)) };
  }

  const body = byFields(shapes.map((shape) => refine(shape, 'job')));
  const definitions = {};
  for (const [name, holder] of holders) definitions[name] = refine($defs[name], holder);
  return { ...head, ...body, $defs: definitions };
}
