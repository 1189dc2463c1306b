// A study is parsed before the validator is loaded, so that `run` can start its threads meanwhile.
import { printable } from '../shared/report/escape.js';
import { isDocument, type Document } from '../shared/study/document.js';
import { refuseAt, withPlaces } from '../shared/study/places.js';
import type { Study } from '../shared/study/study.js';
import { parseStudyText, type StudyText } from '../shared/study/text.js';
import { isZip, readBytes, textOf, type Notify } from './files/text-file.js';

const NOT_A_STUDY = 'is a table, not a study; name it in a study as model.market (`snellgrid init` writes one)';

function printNotice(notice: string): void {
  console.error(`note: ${printable(notice)}`);
}

/** A saved result stands for the study that it holds. */
function studyIn({ document, locate }: StudyText, file: string): StudyText {
  if (!isDocument(document) || !('formatVersion' in document && 'scenarios' in document)) return { document, locate };
  if (!document.study) refuseAt({ file }, 'is a result without its study; only one written by --out can be run again');
  return { document: document.study, locate: (path) => locate(['study', ...path]) };
}

export async function parseStudyFile(file: string, notify: Notify = printNotice): Promise<StudyText> {
  const bytes = await readBytes(file);
  if (isZip(bytes) || /\.[ct]sv$/i.test(file)) refuseAt({ file }, NOT_A_STUDY);
  return studyIn(parseStudyText(textOf(bytes, file, notify), file), file);
}

/** Inlines the data of any file that a parsed study names, and validates it. */
export async function completeStudy(
  { document, locate }: StudyText,
  file: string,
  notify: Notify = printNotice,
): Promise<Study> {
  const [{ namedFiles }, { respell }, { validateStudy }] = await Promise.all([
    import('../shared/study/point.js'),
    import('../shared/study/spelling.js'),
    import('../shared/study/study.js'),
  ]);
  if (isDocument(document)) {
    const written = withPlaces(locate, () => respell(document) as Document);
    if (namedFiles(written).length > 0) {
      const { inlineFiles } = await import('./files/inline.js');
      ({ document, locate } = await inlineFiles({ document: written, locate }, file, notify));
    }
  }
  const study = withPlaces(locate, () => validateStudy(document));
  for (const notice of study.notices) notify(notice);
  return study;
}

/** Reads and validates a study file. Throws a `StudyError`. */
export async function readStudy(file: string, notify?: Notify): Promise<Study> {
  return completeStudy(await parseStudyFile(file, notify), file, notify);
}
