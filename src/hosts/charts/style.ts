// What all charts share. A caller's text goes only into data values and titles, never into a field
// name or an expression, so Vega cannot read it as anything but text.
// biome-ignore syntax/correctness/noTypeOnlyImportAttributes: CommonJS needs it to read these types
import type { Config, TopLevelSpec } from 'vega-lite' with { 'resolution-mode': 'import' };

/** A Vega-Lite specification: plain JSON that holds its own data. */
export type Chart = TopLevelSpec;
export type Layers = Extract<Chart, { layer: unknown }>['layer'];
export type Panel = Extract<Chart, { hconcat: unknown }>['hconcat'][number];

export interface ChartOptions {
  title?: string;
  /** Of the plot, or of each panel, in pixels. */
  width?: number;
  height?: number;
}

export const INK = '#1f2933';
export const MUTED = '#616e7c';
/** After Okabe and Ito's palette, which readers with any common colour blindness can tell apart. */
const PALETTE = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', INK, MUTED];
export const [BLUE, ORANGE] = PALETTE;
export const PALE_BLUE = '#d4e6f3';

export const LINE_KEY = { symbolType: 'stroke', symbolStrokeWidth: 3, symbolOpacity: 1 };

/** The half-width of a 95% interval, in standard errors. */
export const Z_95 = 1.96;

/**
 * Pairs of an axis's widest span, in decades, and its ticks in each. Wider ones tick once a decade.
 */
const TICKS: [number, number[]][] = [
  [0.7, [1, 1.5, 2, 3, 4, 5, 7]],
  [1.8, [1, 2, 5]],
  [3, [1, 3]],
];

const CONFIG: Config = {
  font: 'Helvetica, Arial, sans-serif',
  background: 'white',
  padding: 12,
  view: { stroke: null },
  range: { category: PALETTE },
  title: {
    anchor: 'start',
    color: INK,
    fontSize: 15,
    subtitleColor: MUTED,
    subtitleFontSize: 12,
    subtitlePadding: 5,
    offset: 12,
  },
  axis: {
    domain: false,
    ticks: false,
    gridColor: '#e9ecef',
    labelColor: MUTED,
    labelFontSize: 11,
    labelPadding: 6,
    labelOverlap: 'greedy',
    labelSeparation: 6,
    tickCount: 6,
    titleColor: MUTED,
    titleFontSize: 12,
    titleFontWeight: 'normal',
    titlePadding: 8,
  },
  legend: {
    orient: 'bottom',
    title: null,
    labelColor: INK,
    labelFontSize: 12,
    labelLimit: 400,
    columnPadding: 16,
    offset: 12,
  },
  concat: { spacing: 32 },
};

export function frame(text: string, subtitle: string): Pick<Chart, '$schema' | 'title' | 'config'> {
  return {
    $schema: 'https://vega.github.io/schema/vega-lite/v6.json',
    title: { text, subtitle },
    config: structuredClone(CONFIG),
  };
}

/** The frame of a chart with one plot. */
export function plot(
  { title, width, height }: ChartOptions,
  heading: string,
  subtitle: string,
): ReturnType<typeof frame> & Pick<ChartOptions, 'width' | 'height'> {
  return { ...frame(title ?? heading, subtitle), width, height };
}

/** Puts any field on the same linear axis. */
export function linear(title: string, scale: { zero?: boolean; nice?: boolean; padding?: number }) {
  return (field: string) => ({ field, type: 'quantitative' as const, title, scale: { ...scale } });
}

export function panelTitle(text: string, subtitle: string): Panel['title'] {
  return { text, subtitle, fontSize: 13, frame: 'group', offset: 8 };
}

/** An axis for sizes, with ticks that stay legible over one decade or ten. */
export function logarithmic(sizes: readonly number[]) {
  const positive = sizes.filter((size) => size > 0);
  const low = positive.length > 0 ? Math.min(...positive) / 1.3 : 0.1;
  const high = positive.length > 0 ? Math.max(...positive) * 1.3 : 1;
  const decades = Math.log10(high / low);
  const [, leads] = TICKS.find(([most]) => decades <= most) ?? [0, [1]];
  const ticks: number[] = [];
  for (let power = Math.floor(Math.log10(low)); power <= Math.log10(high); power++) {
    ticks.push(...leads.map((lead) => Number(`${lead}e${power}`)));
  }
  const values = ticks.filter((tick) => tick >= low && tick <= high);
  const format = low >= 0.5 ? '~s' : low < 1e-6 ? '~e' : '~g';
  const scale = { type: 'log' as const, domain: [low, high], nice: false, clamp: true };
  return { type: 'quantitative' as const, scale, axis: { values, format } };
}

/** An axis for step counts, with a tick at each. */
export function stepsAxis(steps: readonly number[]) {
  const axis = { values: [...new Set(steps)].sort((a, b) => a - b), format: ',d' };
  return { ...logarithmic(steps), axis, title: 'Time steps' };
}

export function figure(value: number, digits = 4): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: digits });
}
