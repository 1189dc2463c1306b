import { withPlaces } from './places.js';
import { validateStudy, type Study } from './study.js';
import { parseStudyText } from './text.js';

/** Parses and validates a study's text, refusing one that names files. Throws a `StudyError` with lines and columns. */
export function validateStudyText(source: string): Study {
  const { document, locate } = parseStudyText(source);
  return withPlaces(locate, () => validateStudy(document));
}
