// Chains as the command line names them: on their own, or as the `quotes` of a model in a job file.
// Only here is a path ever taken from a job, since a service may hand the library anyone's job.
import { resolve } from 'node:path';
import * as v from 'valibot';
import { PathwiseError } from '../../base/errors.js';
import type { Chain } from '../chain/chain.js';
import type { ChainOptions } from '../chain/options.js';
import { readBytes } from './input.js';

type Fields = Record<string, unknown>;

/** A path, or one with the options of `readChain`. */
const sourceSchema = v.union([v.string(), v.looseObject({ file: v.string() })]);

/** `named` says how the user can give an option that a message asks for. */
export async function chainAt(
  path: string,
  options: ChainOptions,
  signal: AbortSignal,
  named: (option: string) => string,
): Promise<Chain> {
  const name = path === '-' ? 'standard input' : path;
  const [bytes, { readChain }] = await Promise.all([
    readBytes(path, name, signal),
    import('../chain/index.js'),
  ]);
  try {
    return readChain(bytes, options);
  } catch (error) {
    if (!(error instanceof PathwiseError)) throw error;
    const message = error.message.replace(/\boptions\.(\w+)/g, (_, option) => named(option));
    throw new PathwiseError(error.code, `${name}: ${message}`);
  }
}

/**
 * Reads each chain that a job names, relative to `folder`. A chain gives the spot and the day if
 * the job does not.
 */
export async function withChains(
  job: Fields,
  folder: string,
  signal: AbortSignal,
): Promise<Fields> {
  let { today } = job;

  async function filled(holder: unknown, field: string): Promise<unknown> {
    const model = (holder as { model?: Fields } | null)?.model;
    if (Array.isArray(model?.assets)) {
      const assets: unknown[] = [];
      for (const asset of model.assets)
        assets.push(await filled(asset, `${field}.assets[${assets.length}].model`));
      return { ...(holder as Fields), model: { ...model, assets } };
    }
    if (!model || !v.is(sourceSchema, model.quotes)) return holder;
    const { file, ...options } =
      typeof model.quotes === 'string' ? { file: model.quotes } : model.quotes;
    const named = (option: string): string =>
      option === 'today' ? option : `${field}.quotes.${option}`;
    const chain = await chainAt(
      resolve(folder, file),
      { today, ...options } as ChainOptions,
      signal,
      named,
    );
    today ??= chain.today;
    return { ...(holder as Fields), model: { spot: chain.spot, ...model, quotes: chain.quotes } };
  }

  const read = (await filled(job, 'model')) as Fields;
  return today === undefined ? read : { ...read, today };
}
