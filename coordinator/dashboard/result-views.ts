import { LRUCache } from 'lru-cache';
import type { StudyStatus } from '../../cluster/status.js';
import type { ScenarioResult } from '../../shared/pricing/result.js';
import { Html, markup } from '../../shared/report/escape.js';
import type { Studies } from '../studies.js';

/** Drawing takes the coordinator's own thread, so a page shows only so many scenarios. */
const MOST_SCENARIOS = 1000;
/** While a study runs, drawing it takes at most this share of the time. */
const DRAWING_SHARE = 0.05;

interface View {
  readonly stage: string;
  readonly html: Promise<Html>;
  freshUntil: number;
}

/** Studies' results as the report's plots and tables, drawn again only when there is something new. */
export class ResultViews {
  private readonly views = new LRUCache<string, View>({ max: 16, ttl: 300_000, ttlAutopurge: true });

  constructor(private readonly studies: Studies) {}

  of({ id, state, submittedAt, seconds, scenarios }: StudyStatus): Promise<Html> {
    const stage = JSON.stringify([submittedAt, state === 'running' || seconds, scenarios]);
    const last = this.views.get(id);
    const started = performance.now();
    if (last && (last.stage === stage || (state === 'running' && started < last.freshUntil))) return last.html;
    const view = { stage, html: this.draw(id, scenarios.total), freshUntil: Infinity };
    this.views.set(id, view);
    view.html.then(
      () => (view.freshUntil = started + (performance.now() - started) / DRAWING_SHARE),
      () => this.views.delete(id),
    );
    return view.html;
  }

  private async draw(id: string, total: number): Promise<Html> {
    const scenarios: ScenarioResult[] = [];
    for await (const point of this.studies.results(id)) if (scenarios.push(...point) >= MOST_SCENARIOS) break;
    const { renderPlots, renderTables } = await import('../../shared/report/html.js');
    const rest = markup`<p class="quiet">These are the first ${scenarios.length} scenarios; <code>snellgrid results ${id} --out DIR</code> reports on all.</p>`;
    return markup`${scenarios.length < total ? rest : ''}${new Html((await renderPlots({ scenarios })) + renderTables({ scenarios }))}`;
  }
}
