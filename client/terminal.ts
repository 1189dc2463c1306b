// Results and tables as text for a terminal. All of users' text passes through `printable`.
import type { StudyResult } from '../shared/pricing/result.js';
import { printable } from '../shared/report/escape.js';
import { describeRun, summarize, type Remark, type Table } from '../shared/report/summary.js';

const GAP = '  ';
const MOST_REMARKS = 40;

/** More rows than these with no result would bury the others, and are left out. */
const MOST_UNFINISHED = 20;

type Measure = (text: string) => number;

/** Only scripts beyond Latin, Greek and Cyrillic, and combining marks, need the tables of widths, which load slowly. */
async function measureFor(cells: readonly (readonly string[])[]): Promise<Measure> {
  const isPlain = cells.every((row) => row.every((cell) => /^[ -\u02FF\u0370-\u0482–…]*$/.test(cell)));
  return isPlain ? (text) => text.length : (await import('string-width')).default;
}

export async function formatTable({ title, columns, rows }: Table): Promise<string> {
  const cells = [columns.map(({ heading }) => heading), ...rows].map((row) => row.map(printable));
  const measure = await measureFor(cells);
  const widths = columns.map((_, i) => cells.reduce((width, row) => Math.max(width, measure(row[i])), 0));
  const pad = (cell: string, i: number): string => {
    const padding = ' '.repeat(widths[i] - measure(cell));
    return columns[i].numeric ? padding + cell : cell + padding;
  };
  const [head, ...body] = cells.map((row) => row.map(pad).join(GAP).trimEnd());
  const rule = widths.map((width) => '─'.repeat(width)).join(GAP);
  return [...(title ? [printable(title)] : []), head, rule, ...body].join('\n');
}

/** Errors and warnings, of which a long sweep may have too many to read, and then every note. */
export function formatRemarks(remarks: readonly Remark[]): string {
  const line = ({ kind, text }: Remark): string => `${kind}: ${printable(text)}`;
  const troubles = remarks.filter(({ kind }) => kind !== 'note');
  const more = troubles.length > MOST_REMARKS ? [`and ${troubles.length - MOST_REMARKS} more; --json gives all`] : [];
  const notes = remarks.filter(({ kind }) => kind === 'note');
  return [...troubles.slice(0, MOST_REMARKS).map(line), ...more, ...notes.map(line)].join('\n');
}

/** Parts set off by empty lines. */
export function paragraphs(...parts: string[]): string {
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}

export async function formatResult(result: StudyResult): Promise<string> {
  const ended = result.scenarios.filter(({ status }) => status === 'done' || status === 'failed');
  const isBuried = ended.length > 0 && result.scenarios.length - ended.length > MOST_UNFINISHED;
  const { tables, remarks } = summarize(isBuried ? ended : result.scenarios);
  const heading = `${result.name === null ? '' : `${printable(result.name)}: `}${describeRun(result)}`;
  return paragraphs(heading, ...(await Promise.all(tables.map(formatTable))), formatRemarks(remarks));
}
