// One page with no script and no link. Its content security policy forbids both, in case the
// escaping ever fails.

import type { Warning } from '../../../base/errors.js';
import { VERSION } from '../../../base/version.js';
import { count, type Table } from '../tables.js';

export type Block = { svg: string } | { table: Table } | { text: string } | { note: string };

export interface Part {
  heading: string;
  blocks: readonly Block[];
}

export interface Page {
  title: string;
  tables: readonly Table[];
  warnings: readonly Warning[];
  parts: readonly Part[];
  job: unknown;
}

/** A table or a job of more lines starts folded, so that it does not bury what follows. */
const MOST_LINES_OPEN = 40;

const STYLE = `
body { max-width: 760px; margin: 40px auto; padding: 0 16px; background: white; color: #1f2933; font: 15px/1.5 Helvetica, Arial, sans-serif }
h1 { font-size: 26px; line-height: 1.2; overflow-wrap: anywhere }
h2 { margin-top: 36px; padding-bottom: 6px; border-bottom: 1px solid #d9dee3; color: #616e7c; font-size: 13px; letter-spacing: .06em; text-transform: uppercase; break-after: avoid }
table { margin: 16px 0; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 2px 22px 2px 0; text-align: left; vertical-align: top }
th { color: #616e7c; font-weight: normal }
.figure { text-align: right; white-space: nowrap }
thead th { border-bottom: 1px solid #d9dee3 }
td { overflow-wrap: break-word }
summary { margin: 12px 0; color: #0072b2; cursor: pointer }
svg { display: block; max-width: 100%; height: auto; margin: 8px 0; break-inside: avoid }
pre { padding: 12px; overflow-x: auto; background: #f5f7f9; font-size: 13px }
.note { padding: 8px 12px; border-left: 3px solid #e69f00; background: #fff8e8 }
footer { margin-top: 32px; color: #616e7c; font-size: 13px }`;

/** The only way that text enters the page. */
function element(tag: string, text: string, attributes = ''): string {
  const escaped = text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<${tag}${attributes}>${escaped}</${tag}>`;
}

function note(text: string): string {
  return element('p', text, ' class="note"');
}

function folded(html: string, lines: number, what: string): string {
  if (lines <= MOST_LINES_OPEN) return html;
  return `<details>${element('summary', `${count(lines)} ${what}`)}\n${html}\n</details>`;
}

function tableOf({ heading, rows }: Table): string {
  const isFigure = (heading ?? []).map(
    (_, i) => i > 0 && rows.every((cells) => /^(-?\d|$)/.test(cells[i])),
  );
  const row = (cells: readonly string[], headers: number): string => {
    const cell = (text: string, i: number): string =>
      element(i < headers ? 'th' : 'td', text, isFigure[i] ? ' class="figure"' : '');
    return `<tr>${cells.map(cell).join('')}</tr>`;
  };
  const head = heading ? `<thead>${row(heading, heading.length)}</thead>\n` : '';
  const body = rows.map((cells) => row(cells, 1)).join('\n');
  return folded(`<table>\n${head}${body}\n</table>`, rows.length, 'rows');
}

function blockOf(block: Block): string {
  if ('svg' in block) return block.svg;
  if ('table' in block) return tableOf(block.table);
  return 'note' in block ? note(block.note) : element('p', block.text);
}

export function pageOf({ title, tables, warnings, parts, job }: Page): string {
  const json = JSON.stringify(job, null, 2);
  return [
    '<!doctype html>',
    '<html lang="en">',
    '<meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    element('title', title),
    `<style>${STYLE}\n</style>`,
    element('h1', title),
    ...tables.map(tableOf),
    ...warnings.map(({ message }) => note(message)),
    ...parts.flatMap(({ heading, blocks }) => [element('h2', heading), ...blocks.map(blockOf)]),
    element('h2', 'Job'),
    folded(element('pre', json), json.split('\n').length, 'lines'),
    element('footer', `Made by pathwise ${VERSION}`),
    '</html>\n',
  ].join('\n');
}
