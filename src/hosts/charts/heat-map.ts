import { BLUE, type Chart, figure, INK, ORANGE, plot } from './style.js';

export interface HeatMap {
  title: string;
  subtitle: string;
  rows: { title: string; labels: readonly string[] };
  columns: { title: string; labels: readonly string[] };
  /** By row, then by column. */
  values: readonly (readonly number[])[];
}

/** Beyond these a cell is too small for its figure. */
const MOST_LABELLED = { rows: 20, columns: 12 };

/** Blue above zero and orange below, on one scale, so that white is always nothing. */
export function heatMapChart({ title, subtitle, rows, columns, values }: HeatMap): Chart {
  const largest = values.flat().reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  const places = Math.min(Math.max(2 - Math.floor(Math.log10(largest)), 0), 20);
  const cells = values.flatMap((row, i) =>
    row.map((value, j) => ({
      row: rows.labels[i],
      column: columns.labels[j],
      value,
      label: figure(Number(value.toFixed(places)) + 0, 15),
    })),
  );
  const labelled =
    rows.labels.length <= MOST_LABELLED.rows && columns.labels.length <= MOST_LABELLED.columns;
  const ordinal = { type: 'ordinal', sort: null, axis: { labelAngle: 0 } } as const;
  const height = Math.min(Math.max(24 * rows.labels.length, 60), 480);
  return {
    ...plot({ width: 600, height }, title, subtitle),
    data: { values: cells },
    encoding: {
      x: { ...ordinal, field: 'column', title: columns.title },
      y: { ...ordinal, field: 'row', title: rows.title },
    },
    layer: [
      {
        mark: { type: 'rect', stroke: '#e9ecef', strokeWidth: 0.5, fillOpacity: 0.75 },
        encoding: {
          color: {
            field: 'value',
            type: 'quantitative',
            scale: {
              domain: [-largest, 0, largest],
              range: [ORANGE, 'white', BLUE],
              interpolate: 'rgb',
            },
            legend: labelled ? null : { gradientLength: 240, gradientOpacity: 0.75 },
          },
        },
      },
      ...(labelled
        ? [{ mark: { type: 'text' as const, color: INK }, encoding: { text: { field: 'label' } } }]
        : []),
    ],
  };
}
