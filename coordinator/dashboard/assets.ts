// The dashboard's style and script. Pages are drawn on the server, and work without the script but for updating.
import { RESULT_STYLE } from '../../shared/report/style.js';

export const STYLE = `
* { box-sizing: border-box; }
body { margin: 0; color: #1c2430; background: #f5f6f8; font: 16px/1.45 system-ui, sans-serif; }
header { padding: 0.7rem max(1rem, 50% - 37rem); background: #1c2430; }
header a { color: #fff; font-weight: 700; text-decoration: none; }
main { max-width: 76rem; margin: 0 auto; padding: 0 1rem 2rem; }
section { margin-top: 1rem; padding: 1rem; background: #fff; border: 1px solid #dde1e6; border-radius: 8px; }
h1, h2 { margin: 0 0 0.5rem; font-size: 1.15rem; overflow-wrap: anywhere; }
a { color: #2563b0; }
code { font-size: 0.85em; overflow-wrap: anywhere; }
.quiet { color: #5f6b76; font-size: 0.9rem; }
.rows { margin: 0; padding: 0; list-style: none; }
.rows li { display: grid; grid-template-columns: minmax(0, 3fr) 6.5rem minmax(0, 4fr) minmax(0, 2fr); gap: 0.2rem 1rem; align-items: center; padding: 0.5rem 0; border-top: 1px solid #eceef1; overflow-wrap: anywhere; }
.rows.failures li { display: block; }
.rows p { margin: 0.2rem 0; }
.meter { display: flex; gap: 0.6rem; align-items: center; font-size: 0.9rem; font-variant-numeric: tabular-nums; }
.meter span { flex: 0 0 9.5rem; }
progress { flex: 1; min-width: 0; height: 0.5rem; appearance: none; border: 0; border-radius: 4px; overflow: hidden; background: #e4e7eb; }
::-webkit-progress-bar { background: #e4e7eb; }
::-webkit-progress-value { background: #2563b0; }
::-moz-progress-bar { background: #2563b0; }
.state { justify-self: start; padding: 0.1rem 0.6rem; border-radius: 1rem; background: #e4e7eb; font-size: 0.85rem; font-weight: 400; white-space: nowrap; }
.state.running { color: #17457f; background: #dbe8fa; }
.state.done { color: #1a5e3b; background: #d9f2e4; }
.state.failed { color: #8f2026; background: #fadddf; }
.notice, .fault { padding: 0.4rem 0.75rem; border-left: 4px solid #d9730d; background: #d9730d18; white-space: pre-wrap; overflow-wrap: anywhere; }
.fault { border-color: #c2383f; background: #c2383f18; }
.actions { display: flex; flex-wrap: wrap; gap: 0.6rem; align-items: center; margin-top: 0.6rem; }
button { padding: 0.45rem 1.1rem; color: #fff; background: #2563b0; border: 0; border-radius: 6px; font: inherit; cursor: pointer; }
textarea, input[type=password] { display: block; width: 100%; margin-top: 0.3rem; padding: 0.5rem; border: 1px solid #b9c0c8; border-radius: 6px; font: 0.9rem/1.4 ui-monospace, monospace; }
input[type=file] { max-width: 100%; }
@media (max-width: 44rem) {
  .rows li { grid-template-columns: minmax(0, 1fr) auto; }
  .rows li > :nth-child(n + 3) { grid-column: 1 / -1; }
}
${RESULT_STYLE}`;

/** Fetches the page again every second, and swaps in those of its `data-live` parts that have changed. */
export const SCRIPT = `
const parts = [...document.querySelectorAll('[data-live]')];
const shown = new Map(parts.map((part) => [part, part.innerHTML]));

async function refresh() {
  const response = await fetch(document.body.dataset.source, { signal: AbortSignal.timeout(20000) });
  if (response.status === 401 || response.status === 404) location.assign(document.body.dataset.source);
  if (!response.ok) throw new Error(response.statusText);
  const page = new DOMParser().parseFromString(await response.text(), 'text/html');
  for (const part of parts) {
    const fresh = page.getElementById(part.id).innerHTML;
    if (fresh !== shown.get(part)) part.innerHTML = fresh;
    shown.set(part, fresh);
  }
}

async function keepFresh() {
  if (!document.hidden) document.getElementById('stale').hidden = await refresh().then(() => true, () => false);
  setTimeout(keepFresh, 1000);
}
if (parts.length > 0) setTimeout(keepFresh, 1000);

document.getElementById('file')?.addEventListener('change', async ({ target: { files } }) => {
  if (files.length > 0) document.getElementById('study').value = await files[0].text();
});
`;
