import { type Chart, plot } from './style.js';
import { timeLabel } from './time.js';

export interface Flow {
  /** The name of its event. */
  label: string;
  time: number;
  probability: number;
}

/** The chance that each event pays, with a group of bars for each date. */
export function cashFlowsChart(flows: readonly Flow[], today: string | undefined): Chart {
  const values = [...flows]
    .sort((a, b) => a.time - b.time)
    .map(({ label, time, probability }) => ({ label, date: timeLabel(time, today), probability }));
  const events = [...new Set(flows.map(({ label }) => label))];
  const title = today === undefined ? 'Years' : null;
  return {
    ...plot({ width: 640, height: 220 }, 'Chance of each payment', 'Risk-neutral, seen from today'),
    data: { values },
    mark: 'bar',
    encoding: {
      x: { field: 'date', type: 'ordinal', sort: null, title, axis: { labelAngle: 0 } },
      xOffset: { field: 'label', scale: { domain: events } },
      y: { field: 'probability', type: 'quantitative', title: null, axis: { format: '.0%' } },
      color: {
        field: 'label',
        type: 'nominal',
        scale: { domain: events },
        legend: { columns: 6 },
      },
    },
  };
}
