import { dirname, join, parse } from 'node:path';
import { printable } from '../../shared/report/escape.js';
import { parseSavedResult } from '../../shared/report/saved.js';
import { readBytes, STANDARD_INPUT, textOf } from '../files/text-file.js';
import { FILES, writeReport, writeResult } from '../results/folder.js';

/** The longest text that Node can hold, nearly. */
const MOST_RESULT_BYTES = 500 << 20;

/** Beside the result: report.html for result.json, and otherwise under the result's own name. */
function reportFor(file: string): string {
  const { base, name, ext } = parse(file);
  if (base === FILES.json || file === STANDARD_INPUT) return join(dirname(file), FILES.html);
  return join(dirname(file), `${ext === '.json' ? name : base}.html`);
}

export async function report(file: string, { out }: { out?: string }): Promise<void> {
  const text = textOf(await readBytes(file, MOST_RESULT_BYTES), file, () => undefined);
  const { study, ...result } = parseSavedResult(text, file);
  const written =
    out === undefined ? [await writeReport(reportFor(file), result, study)] : await writeResult(out, result, study);
  console.log(written.map(printable).join('\n'));
}
