import { ENGINE } from '#generated/version.js';
import { hasEnded } from '../cluster/status.js';
import type { Outline, StudyRecord, StudyStore } from '../cluster/study-store.js';
import { compareMethods } from '../shared/pricing/compare.js';
import { unpriced, type ScenarioResult } from '../shared/pricing/result.js';
import { parametersAt } from '../shared/study/sweep.js';

/** Scenarios read from Redis at a time. */
const CHUNK = 100;

type Label = Pick<ScenarioResult, 'parameters' | 'method'>;

function labelAt({ axes, methods, points }: Outline, index: number): Label {
  return { parameters: parametersAt(axes, points[index]), method: methods[index] };
}

function absent({ state, engine, error }: StudyRecord, label: Label): ScenarioResult {
  if (error) return unpriced(label, 'failed', error);
  if (state === 'cancelled') return unpriced(label, 'cancelled');
  if (!hasEnded(state) || engine === ENGINE) return unpriced(label, 'pending');
  return unpriced(label, 'failed', 'its stored result is lost; `snellgrid rerun` computes it again under this engine');
}

/** The results from scenario `first` on, a sweep point at a time, with its methods compared as a local run does. */
export async function* resultsByPoint(
  store: StudyStore,
  record: StudyRecord,
  outline: Outline,
  first: number,
): AsyncGenerator<ScenarioResult[]> {
  const { points } = outline;
  let point: ScenarioResult[] = [];
  for (let start = first; start < points.length; start += CHUNK) {
    const indices = Array.from({ length: Math.min(CHUNK, points.length - start) }, (_, i) => start + i);
    const stored = await store.results(record, indices);
    for (const index of indices) {
      const result = stored[index - start] ?? absent(record, labelAt(outline, index));
      // A worker that could not resolve a scenario stores its failure with no label.
      point.push(result.method ? result : { ...result, ...labelAt(outline, index) });
      if (points[index + 1] === points[index]) continue;
      yield compareMethods(point);
      point = [];
    }
  }
}
