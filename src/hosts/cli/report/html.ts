// One page with no script and no link. Its content security policy forbids both, in case the
// escaping ever fails.

import type { Warning } from '../../../base/errors.js';
import { VERSION } from '../../../base/version.js';
import type { Table } from '../tables.js';

export interface Part {
  heading: string;
  svgs: readonly string[];
  note?: string;
}

export interface Page {
  title: string;
  tables: readonly Table[];
  warnings: readonly Warning[];
  parts: readonly Part[];
  job: unknown;
}

const STYLE = `
body { max-width: 760px; margin: 40px auto; padding: 0 16px; background: white; color: #1f2933; font: 15px/1.5 Helvetica, Arial, sans-serif }
h1 { font-size: 26px; line-height: 1.2; overflow-wrap: anywhere }
h2 { margin-top: 36px; padding-bottom: 6px; border-bottom: 1px solid #d9dee3; color: #616e7c; font-size: 13px; letter-spacing: .06em; text-transform: uppercase; break-after: avoid }
table { margin: 16px 0; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 2px 28px 2px 0; text-align: left; vertical-align: top }
th { color: #616e7c; font-weight: normal }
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

function tableOf({ heading, rows }: Table): string {
  const row = (cells: readonly string[], headers: number): string =>
    `<tr>${cells.map((cell, i) => element(i < headers ? 'th' : 'td', cell)).join('')}</tr>`;
  const lines = [
    ...(heading ? [row(heading, heading.length)] : []),
    ...rows.map((cells) => row(cells, 1)),
  ];
  return `<table>\n${lines.join('\n')}\n</table>`;
}

export function pageOf({ title, tables, warnings, parts, job }: Page): string {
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
    ...parts.flatMap((part) => [
      element('h2', part.heading),
      ...part.svgs,
      ...(part.note ? [note(part.note)] : []),
    ]),
    element('h2', 'Job'),
    element('pre', JSON.stringify(job, null, 2)),
    element('footer', `Made by pathwise ${VERSION}`),
    '</html>\n',
  ].join('\n');
}
