import { ENGINE } from '#generated/version.js';
import type { Outline, StudyRecord, StudyStore } from '../cluster/study-store.js';
import { compareMethods } from '../shared/pricing/compare.js';
import { unpriced, type ScenarioResult } from '../shared/pricing/result.js';
import { parametersAt } from '../shared/study/sweep.js';

/** Scenarios read from Redis at a time. */
const CHUNK = 100;

function absent(
  { state, engine, error }: StudyRecord,
  { axes, methods, points }: Outline,
  index: number,
): ScenarioResult {
  const label = { parameters: parametersAt(axes, points[index]), method: methods[index] };
  if (error) return unpriced(label, 'failed', error);
  if (state === 'cancelled') return unpriced(label, 'cancelled');
  if (state === 'running' || engine === ENGINE) return unpriced(label, 'pending');
  return unpriced(label, 'failed', `its stored result is lost, and only engine ${engine} could compute it again`);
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
      point.push(stored[index - start] ?? absent(record, outline, index));
      if (points[index + 1] === points[index]) continue;
      yield compareMethods(point);
      point = [];
    }
  }
}
