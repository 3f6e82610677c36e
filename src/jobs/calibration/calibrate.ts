import type * as v from 'valibot';
import { parseDated, todayField } from '../../base/dates/fields.js';
import type { Warning } from '../../base/errors.js';
import { record } from '../../base/fields.js';
import { meanOf } from '../../base/math/mean.js';
import { dispatch } from '../../engines/planning/dispatch.js';
import type { Run } from '../../engines/run.js';
import type { Task, Work } from '../../engines/work.js';
import { processOf, type ValidModel } from '../../models/index.js';
import { type Fit, fitModel } from './fit.js';
import type { Skipped } from './quotes.js';
import { quotedModelSchema } from './schema.js';

const calibrationSchema = record({ ...todayField, model: quotedModelSchema });

export type CalibrationJob = v.InferInput<typeof calibrationSchema>;

/** One quote that was used. The volatilities are implied ones, of the European option. */
export interface CalibrationRow {
  /** In `model.quotes`. */
  index: number;
  /** In years. */
  maturity: number;
  strike: number;
  market: number;
  fitted: number;
  /** For a quote with a bid and an ask: their volatilities, and whether `fitted` lies between them. */
  bid?: number;
  ask?: number;
  withinSpread?: boolean;
}

export interface Calibration {
  /** Complete, without quotes, and valid as job input. */
  model: ValidModel;
  /** Of `fitted` less `market`, with all rows alike: 0.01 is one point. */
  rmse: number;
  rows: CalibrationRow[];
  skipped: Skipped[];
  warnings: Warning[];
}

export function calibrationOf({ model, targets, optimum, skipped, warnings }: Fit): Calibration {
  const rows = targets.map(({ index, maturity, strike, volatility, spread }, i): CalibrationRow => {
    const fitted = optimum.smiles.fitted[i];
    const row = { index, maturity, strike, market: volatility, fitted };
    if (!spread) return row;
    const [bid, ask] = spread;
    return { ...row, bid, ask, withinSpread: bid <= fitted && fitted <= ask };
  });
  return {
    model,
    rmse: Math.sqrt(meanOf(rows.map(({ market, fitted }) => (fitted - market) ** 2))),
    rows: rows.sort((a, b) => a.index - b.index),
    skipped,
    warnings: [...warnings, ...processOf(model).warnings],
  };
}

/** A fit asks nothing of an engine. */
function* alreadyDone<Result>(result: Result): Work<Result> {
  yield* [];
  return result;
}

export function calibrationTask(job: CalibrationJob): Task<Calibration, Calibration> {
  const { model } = parseDated(calibrationSchema, job);
  return { work: alreadyDone(calibrationOf(fitModel(model, 'model'))), finish: (result) => result };
}

/** Fits the fields that a model leaves out to its `quotes`, on another thread. */
export async function calibrate(job: CalibrationJob, run?: Run): Promise<Calibration> {
  return dispatch(calibrationTask, job, run);
}
