import { invalid } from '../../base/errors.js';
import { checkPeers } from '../../base/packages.js';
import type { Chart } from './style.js';

/** What XML cannot hold even when escaped. */
const NOT_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

export function checkRenderer(): void {
  checkPeers('Drawing a chart', { vega: 5, 'vega-lite': 5 });
}

/** Draws a chart, with no browser. */
export async function toSvg(chart: Chart): Promise<string> {
  checkRenderer();
  const [vega, { compile }] = await Promise.all([import('vega'), import('vega-lite')]);
  let view: InstanceType<typeof vega.View>;
  try {
    const logger = vega.logger(vega.Error);
    view = new vega.View(vega.parse(compile(chart, { logger }).spec), { renderer: 'none' });
  } catch (error) {
    const reason = (error as Error).message.slice(0, 200);
    throw invalid('chart', `must be a Vega-Lite specification (${reason})`);
  }
  const svg = await view.toSVG().finally(() => view.finalize());
  return svg.replace(NOT_XML, '\ufffd');
}
