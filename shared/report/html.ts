// A result as HTML: fragments for the dashboard, and a whole report. Neither holds a script or asks for another file.
import { dump } from 'js-yaml';
import type { StudyResult } from '../pricing/result.js';
import type { Document } from '../study/sweep.js';
import { Html, markup } from './escape.js';
import { PAGE_STYLE, RESULT_STYLE } from './style.js';
import { describeRun, summarize, type Table } from './summary.js';

export { RESULT_STYLE };

/** Beyond these a browser grows slow, and the CSV and JSON serve better. */
const MOST_ROWS = 2000;
const MOST_REMARKS = 100;
const MOST_STUDY_CHARACTERS = 200_000;

type Scenarios = Pick<StudyResult, 'scenarios'>;

/** A result's plots and its study's market, or '' while there is neither. The plotting library is loaded on the first call. */
export async function renderPlots({ scenarios }: Scenarios, study?: Document): Promise<string> {
  const { figuresOf } = await import('./plots.js');
  const ofMarket = study ? (await import('./market-plots.js')).marketFigures(study) : [];
  const figures = [...figuresOf(scenarios), ...ofMarket].map(
    ({ title, body, caption }) => markup`<figure><h3>${title}</h3>${body}<figcaption>${caption}</figcaption></figure>`,
  );
  return figures.length > 0 ? markup`<div class="result-plots">${figures}</div>`.markup : '';
}

function leftOut(count: number, most: number, what: string): Html {
  return count > most
    ? markup`<p>The first ${most} of ${count} ${what} are shown; the JSON result has all.</p>`
    : markup``;
}

function renderTable({ title, columns, rows }: Table): Html {
  const kind = (i: number): Html => (columns[i].numeric ? markup` class="number"` : markup``);
  const head = columns.map(({ heading }, i) => markup`<th${kind(i)}>${heading}</th>`);
  const body = rows
    .slice(0, MOST_ROWS)
    .map((row) => markup`<tr>${row.map((cell, i) => markup`<td${kind(i)}>${cell}</td>`)}</tr>\n`);
  const caption = title ? markup`<caption>${title}</caption>` : '';
  const table = markup`<table>${caption}<thead><tr>${head}</tr></thead><tbody>${body}</tbody></table>`;
  return markup`<div class="result-table" tabindex="0">${table}</div>${leftOut(rows.length, MOST_ROWS, 'rows')}`;
}

/** A result's prices, Greeks, errors, warnings and notes. */
export function renderTables({ scenarios }: Scenarios): string {
  const { tables, remarks } = summarize(scenarios);
  const shown = remarks.filter(({ kind }, i) => i < MOST_REMARKS || kind === 'note');
  const items = shown.map(({ kind, text }) => markup`<li class="${kind}">${text}</li>`);
  const list = markup`<ul class="result-remarks">${items}</ul>${leftOut(remarks.length, shown.length, 'remarks')}`;
  return markup`${tables.map(renderTable)}${list}`.markup;
}

function renderStudy(study: Document): Html {
  const isLarge = JSON.stringify(study).length > MOST_STUDY_CHARACTERS;
  const text = isLarge
    ? 'Too large to show here: see "study" in the JSON result.'
    : dump(study, { flowLevel: 2, noRefs: true });
  return markup`<details open><summary>Study</summary><pre>${text}</pre></details>`;
}

/** One page that works offline. */
export async function renderReport(result: StudyResult, study?: Document): Promise<string> {
  const title = result.name ?? 'snellgrid report';
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${new Html(PAGE_STYLE + RESULT_STYLE)}</style>
</head>
<body>
<h1>${title}</h1>
<p>${describeRun(result)}, by snellgrid ${result.run.version}</p>
${new Html(await renderPlots(result, study))}
${new Html(renderTables(result))}
${study ? renderStudy(study) : ''}
</body>
</html>
`.markup;
}
