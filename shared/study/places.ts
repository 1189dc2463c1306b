// Says where in a user's files each fault of a study lies.
import { fieldName, StudyError, type FieldPath, type StudyIssue } from '../errors.js';

/** A position in a study's text, or a cell of a table. All count from 1. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  /** A table's row, as a spreadsheet numbers it. */
  readonly row?: number;
  readonly column?: number;
}

export type PlacedIssue = StudyIssue & Place;

/** Finds the place of a field, or of the nearest one around it that is written down. */
export type Locate = (path: FieldPath) => Place;

/** More than these would scroll the first out of sight. */
const MOST_SHOWN = 30;

function columnLetters(column: number): string {
  if (column === 0) return '';
  return columnLetters(Math.floor((column - 1) / 26)) + String.fromCharCode(65 + ((column - 1) % 26));
}

function describePlace({ file, line, row, column }: Place): string {
  if (file && line) return `${file}:${line}:${column}`;
  const across = column && `column ${row ? columnLetters(column) : column}`;
  return [file, line && `line ${line}`, row && `row ${row}`, across].filter(Boolean).join(', ');
}

function describeIssue(issue: PlacedIssue): string {
  const place = describePlace(issue);
  const field = issue.path.length > 0 || !place ? fieldName(issue.path) : '';
  return [place, field, issue.message].filter(Boolean).join(': ');
}

/** A `StudyError` whose issues know their places. Its message has one line for each, as in `put.yaml:3:5: …`. */
export class PlacedError extends StudyError {
  constructor(override readonly issues: readonly PlacedIssue[]) {
    super([]);
    const rest = issues.length > MOST_SHOWN ? [`and ${issues.length - MOST_SHOWN} more`] : [];
    this.message = [...issues.slice(0, MOST_SHOWN).map(describeIssue), ...rest].join('\n');
  }
}

/** Throws a `PlacedError` about a place, not a field. */
export function refuseAt(place: Place, message: string): never {
  throw new PlacedError([{ path: [], message, ...place }]);
}

/** Runs `work`, and gives the issues of any `StudyError` their places, in reading order. */
export function withPlaces<T>(locate: Locate, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof StudyError) || error instanceof PlacedError) throw error;
    const issues = error.issues.map((issue) => ({ ...issue, ...locate(issue.path) }));
    throw new PlacedError(issues.sort((a, b) => (a.line ?? Number.MAX_VALUE) - (b.line ?? Number.MAX_VALUE)));
  }
}
