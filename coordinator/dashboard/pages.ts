// The dashboard's HTML. `markup` escapes every value, so users' text stays text.
import { ENGINE } from '#generated/version.js';
import type { WorkerInfo } from '../../cluster/roster.js';
import { describeCosts, describeEarlierEngines } from '../../cluster/describe.js';
import { hasEnded, type ShardStatus, type StudyStatus } from '../../cluster/status.js';
import { markup, type Html } from '../../shared/report/escape.js';
import { counted } from '../../shared/report/summary.js';

export const MOST_LISTED = 100;

/** What was typed into the form, and why it was refused. */
export interface Draft {
  readonly text: string;
  readonly fault: string;
}

/** `source` is the address from which the page's live parts are refreshed. */
function page(title: string, content: Html, source = ''): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · snellgrid</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="/dashboard.css">
<script src="/dashboard.js" defer></script>
</head>
<body data-source="${source}">
<header><a href="/">snellgrid</a></header>
<main>
<p id="stale" class="notice" role="status" hidden>The cluster is not answering, so this page may be out of date.</p>
${content}
</main>
</body>
</html>
`.markup;
}

const alert = (kind: 'notice' | 'fault', text: string): Html | string => text && markup`<p class="${kind}">${text}</p>`;
const badge = (state: string): Html => markup`<span class="state ${state}">${state}</span>`;
const when = (time: string): string => `${time.slice(0, 16).replace('T', ' ')} UTC`;

function meter(value: number, most: number, label: string): Html {
  return markup`<div class="meter"><progress value="${value}" max="${most}" aria-label="${label}"></progress><span>${label}</span></div>`;
}

function progressOf({ scenarios: { done, failed, total } }: StudyStatus): Html {
  return meter(done + failed, total, `${done} of ${total}${failed > 0 ? `, ${failed} failed` : ' priced'}`);
}

function rows<Item>(items: readonly Item[], row: (item: Item) => Html, none: string, kind = ''): Html {
  if (items.length === 0) return markup`<p class="quiet">${none}</p>`;
  const more = items.length > MOST_LISTED ? markup`<p class="quiet">Only the first ${MOST_LISTED} are shown.</p>` : '';
  return markup`<ul class="rows ${kind}">${items.slice(0, MOST_LISTED).map((item) => markup`<li>${row(item)}</li>`)}</ul>${more}`;
}

function studyRow(study: StudyStatus): Html {
  const { id, name, state, submittedAt } = study;
  return markup`<a href="/studies/${id}">${name || id}</a>${badge(state)}${progressOf(study)}<span class="quiet">${when(submittedAt)}<br>${describeCosts(study).join(' · ')}</span>`;
}

function workerRow({ name, engine, threads, busy }: WorkerInfo): Html {
  const state = engine === ENGINE ? badge(busy > 0 ? 'running' : 'idle') : badge('unused');
  return markup`<code>${name}</code>${state}${meter(busy, threads, `${busy} of ${threads} busy`)}<span class="quiet">${engine}</span>`;
}

function failureRow({ id, scenario, kind, address, worker, attempts, error }: ShardStatus): Html {
  const facts = [`scenario ${scenario}`, kind, address, worker, counted(attempts, 'attempt')].filter(Boolean);
  return markup`<p>${facts.join(' · ')}</p>${alert('fault', error)}<p class="quiet"><code>snellgrid replay ${id}</code></p>`;
}

export function overviewPage(studies: readonly StudyStatus[], workers: readonly WorkerInfo[], draft?: Draft): string {
  const notices = new Set(studies.flatMap(({ state, notice }) => (state === 'running' ? [notice] : [])));
  // A tab would come back as an escape, which is no longer the text that was typed.
  const typed = (draft?.text ?? '').split('\t').map((piece, i) => (i > 0 ? markup`\t${piece}` : piece));
  const content = markup`<section id="studies" data-live><h1>Studies</h1>${[...notices].map((notice) => alert('notice', notice))}
${rows(studies, studyRow, 'No studies are stored.')}</section>
<section id="workers" data-live><h2>Workers</h2>${rows(workers, workerRow, 'No worker is connected.')}</section>
<section id="submit"><h2>Submit a study</h2>${alert('fault', draft?.fault ?? '')}
<form method="post" action="/studies#submit">
<label class="quiet">YAML or JSON that names no other file<textarea id="study" name="study" rows="8" required spellcheck="false">
${typed}</textarea></label>
<div class="actions"><button>Submit</button><input id="file" type="file" accept=".yaml,.yml,.json" aria-label="Load a study file"></div>
</form></section>`;
  return page('Studies', content, '/');
}

export function studyPage(study: StudyStatus, failures: readonly ShardStatus[], results: Html): string {
  const { id, name, state, scenarios, shards, seconds, workers, submittedAt, notice } = study;
  const button = (action: string, label: string): Html =>
    markup`<form method="post" action="/studies/${id}/${action}"><button>${label}</button></form>`;
  const canRerun =
    state === 'cancelled' ||
    state === 'failed' ||
    scenarios.failed > 0 ||
    (state === 'running' && study.engine !== ENGINE);
  const buttons = [
    state === 'running' ? button('pause', 'Pause') : '',
    state === 'paused' ? button('resume', 'Resume') : '',
    hasEnded(state) ? '' : button('cancel', 'Cancel'),
    canRerun ? button('rerun', 'Rerun') : '',
  ];
  const download = (extension: string, label: string): Html =>
    markup`<a href="/api/v1/studies/${id}/results.${extension}" download="${id}.${extension}">Download ${label}</a>`;
  const work =
    state === 'running'
      ? `${shards.done} of ${shards.planned} shards on ${counted(workers, 'worker')}`
      : counted(shards.done, 'shard');
  const failed = markup`<section><h2>Failed shards</h2>${rows(failures, failureRow, '', 'failures')}</section>`;
  const content = markup`<section><div id="status" data-live><h1>${name || id} ${badge(state)}</h1>
<p class="quiet"><code>${id}</code> · ${when(submittedAt)} · ${work} · ${[`${seconds.toFixed(1)} s`, ...describeCosts(study)].join(' · ')}</p>
${progressOf(study)}${alert('notice', notice)}${alert('notice', describeEarlierEngines(study))}</div>
<div id="actions" class="actions" data-live>${buttons}${download('csv', 'CSV')}${download('json', 'JSON')}</div></section>
<div id="failures" data-live>${failures.length > 0 ? failed : ''}</div>
<section id="results" data-live><h2>Results</h2>${results}</section>`;
  return page(name || id, content, `/studies/${id}`);
}

export function signInPage(fault = ''): string {
  const content = markup`<section><h1>Sign in</h1>${alert('fault', fault)}<form method="post" action="/sign-in">
<label>The cluster's token<input type="password" name="token" required autofocus autocomplete="current-password"></label>
<div class="actions"><button>Sign in</button></div></form></section>`;
  return page('Sign in', content);
}

export function faultPage(message: string): string {
  return page('Not available', markup`<section>${alert('fault', message)}<a href="/">All studies</a></section>`);
}
