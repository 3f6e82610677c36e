// The section on what a script pays, and when.

import { shortened } from '../../../base/shortened.js';
import * as local from '../../../index.js';
import { cashFlowsChart } from '../../charts/cash-flows.js';
import { timeLabel } from '../../charts/time.js';
import { digits, error } from '../tables.js';
import { provenance, rerun } from './rerun.js';
import type { Section } from './subject.js';

/** How much of an event's text is shown, which is enough to recognise it by. */
const TEXT_LENGTH = 160;

function textOf(event: object): string {
  const text = String(Reflect.get(event, 'do') ?? Reflect.get(event, 'exercise'));
  return shortened(text, TEXT_LENGTH);
}

function percent(probability: number): string {
  return probability < 0.0005
    ? `${(100 * probability).toPrecision(1)}%`
    : `${(100 * probability).toFixed(1)}%`;
}

export const cashFlows: Section = async (subject) => {
  const { job, today, estimate } = subject;
  const events = (job.payoff as { events?: object[] } | undefined)?.events;
  if (!estimate || !events) return [];
  const result = await rerun(subject, estimate, local.cashFlows);
  const flows = result.rows
    .filter(({ probability }) => probability > 0)
    .sort((a, b) => a.time - b.time)
    .map((row) => ({ ...row, label: `event ${row.event}` }));
  if (flows.length === 0) return [];
  const { value, stdError } = result.estimate;
  const rows = flows.map((flow) => [
    timeLabel(flow.time, today),
    String(flow.event),
    percent(flow.probability),
    digits(flow.value, flow.stdError),
    error(flow.stdError),
  ]);
  const table = {
    heading: [today ? 'date' : 'years', 'event', 'probability', 'present value', 'standard error'],
    rows: [...rows, ['total', '', '', digits(value, stdError), error(stdError)]],
  };
  const paying = [...new Set(flows.map(({ event }) => event))].sort((a, b) => a - b);
  const key = { rows: paying.map((event) => [`event\u00a0${event}`, textOf(events[event])]) };
  return [
    ...(flows.length > 1 ? [{ chart: cashFlowsChart(flows, today) }] : []),
    { table: key },
    { table },
    ...provenance(result.estimate, estimate),
  ];
};
