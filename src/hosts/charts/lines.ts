import { INK, type Layers, LINE_KEY, linear, type stepsAxis } from './style.js';

type Axis =
  ReturnType<ReturnType<typeof linear>> | ({ field: string } & ReturnType<typeof stepsAxis>);

/** A line for each value of the field `by`, with error bars. `aboutZero` adds a rule at zero. */
export function linesWithBars(
  points: { x: number; y: number; low: number; high: number }[],
  by: string,
  x: Axis,
  quantity: string,
  aboutZero: boolean,
): Layers {
  const y = linear(quantity, { zero: aboutZero });
  const zero: Layers = [
    { data: { values: [{ y: 0 }] }, mark: { type: 'rule', color: INK }, encoding: { y: y('y') } },
  ];
  const named = points.some((point) => Reflect.get(point, by) !== '');
  const legend = named ? { columns: 5, ...LINE_KEY } : null;
  return [
    ...(aboutZero ? zero : []),
    {
      data: { values: points },
      encoding: {
        x,
        color: { field: by, type: 'nominal', sort: null, legend },
      },
      layer: [
        { mark: { type: 'rule', opacity: 0.6 }, encoding: { y: y('low'), y2: { field: 'high' } } },
        { mark: { type: 'line', point: { size: 36 } }, encoding: { y: y('y') } },
      ],
    },
  ];
}
