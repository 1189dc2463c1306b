import type { StudyResult } from '../pricing/result.js';
import type { Document } from '../study/sweep.js';
import { printable } from './escape.js';

/** A result with the study that gave it, as `--out` saves it. */
export interface SavedResult extends StudyResult {
  readonly study?: Document;
}

/** JSON on one line, with every character that a terminal might obey escaped. */
export function safeJson(data: unknown): string {
  return printable(JSON.stringify(data));
}

/** A result's JSON with one scenario on each line. It comes in pieces, since the whole may be too long for a string. */
export function* jsonPieces({ formatVersion, name, scenarios, ...rest }: SavedResult): Generator<string> {
  yield `${safeJson({ formatVersion, name }).slice(0, -1)},"scenarios":[\n`;
  for (const [i, scenario] of scenarios.entries())
    yield `${safeJson(scenario)}${i + 1 < scenarios.length ? ',' : ''}\n`;
  yield `],${safeJson(rest).slice(1)}\n`;
}
