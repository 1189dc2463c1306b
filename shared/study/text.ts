// Reads the text of a study, YAML or JSON. It opens no files.
import * as yaml from 'js-yaml';
import type { FieldPath } from '../errors.js';
import { LIMITS } from '../fields/limits.js';
import { PlacedError, refuseAt, type Locate, type Place, type PlacedIssue } from './places.js';

export interface StudyText {
  /** The data as written, not yet validated. */
  readonly document: unknown;
  readonly locate: Locate;
}

/** Room for the largest matrix or table of scenarios. It counts what aliases stand for, too. */
const MOST_VALUES = 5_000_000;
const TOO_LARGE = `holds more than ${MOST_VALUES} values, counting what aliases repeat; split the study`;

/** Text counts as one more value for each this many characters, so that aliases cannot repeat a long one freely. */
const CHARACTERS_PER_VALUE = 64;

/** Nobody reads more complaints of repeated keys than these, and each takes a pass over the text to place. */
const MOST_REPEATS = 100;

const SCHEMA = yaml.CORE_SCHEMA.withTags(yaml.mergeTag);

/** The parser's complaints that users meet most, with their mends. */
const MENDS: readonly (readonly [RegExp, string])[] = [
  [/tab/i, 'indent with spaces alone'],
  [/comma|flow/, 'look for a missing comma or closing bracket, here or just before'],
  [/quoted/, 'look for a missing closing quote, here or just before'],
  [/alias/, 'put quotes around text that starts with *'],
  [/indentation|mapping/, 'line up fields that belong together, and put a space after each colon'],
];

/** Undoes what editors and pasting do to text, and drops `//` comments. Every character stays on its line. */
function tidy(text: string): string {
  const plain = text
    .replace(/^\uFEFF+/, '')
    .replace(/\r*\n|\r/g, '\n')
    .replace(/[\u00A0\u2007\u202F]/g, ' ')
    .replace(/^(?:```|[ \t]*\/\/ ).*/gm, '');
  // A tab is one level of indentation, which is as deep as the first line that is indented with spaces.
  const level = /^ {1,8}(?=[^\s#])/m.exec(plain)?.[0] ?? ' ';
  return plain.replace(/^\t+/gm, (tabs) => level.repeat(tabs.length));
}

function placeOf(text: string, offset: number, file?: string): Place {
  const start = offset > 0 ? text.lastIndexOf('\n', offset - 1) + 1 : 0;
  let line = 1;
  for (let end = text.indexOf('\n'); end >= 0 && end < start; end = text.indexOf('\n', end + 1)) line++;
  return { ...(file && { file }), line, column: offset - start + 1 };
}

/** Where a value starts in the text, and where each of its keys or entries does. */
interface Outline {
  offset: number;
  readonly children?: Map<string, Outline>;
}

function startOf(event: yaml.Event): number {
  if ('start' in event) return event.start;
  if ('valueStart' in event) return event.valueStart;
  return 'anchorStart' in event ? event.anchorStart : 0;
}

/** Outlines the first document, and reports each key that is written twice. */
function outline(text: string, events: yaml.Event[], onRepeat?: (path: FieldPath, offset: number) => void): Outline {
  let next = 1;
  const path: (string | number)[] = [];
  function read(): Outline {
    const event = events[next++];
    if (event.type !== yaml.EVENT_MAPPING && event.type !== yaml.EVENT_SEQUENCE) return { offset: startOf(event) };
    const children = new Map<string, Outline>();
    for (let index = 0; events[next].type !== yaml.EVENT_POP; index++) {
      const first = events[next];
      const keyOffset = event.type === yaml.EVENT_MAPPING ? read().offset : undefined;
      const key =
        keyOffset !== undefined && first.type === yaml.EVENT_SCALAR ? yaml.getScalarValue(text, first) : index;
      path.push(key);
      if (children.has(String(key))) onRepeat?.([...path], startOf(first));
      const child = read();
      child.offset = Math.max(keyOffset ?? child.offset, 0);
      children.set(String(key), child);
      path.pop();
    }
    next++;
    return { offset: event.start, children };
  }
  return events.length > next ? read() : { offset: 0 };
}

/** Keys are matched in any letter case, as the validator matches them. */
function offsetIn(node: Outline, path: FieldPath): number {
  if (path.length === 0 || !node.children) return node.offset;
  const key = String(path[0]);
  const same = (other: string): boolean => other.trim().toLowerCase() === key.toLowerCase();
  const child = node.children.get(key) ?? [...node.children].find(([other]) => same(other))?.[1];
  return child ? offsetIn(child, path.slice(1)) : node.offset;
}

/** The number of values with aliases spelt out, found without spelling them out. One that holds itself has no end. */
function countValues(value: unknown, counted = new Map<object, number>()): number {
  if (typeof value === 'string') return 1 + Math.floor(value.length / CHARACTERS_PER_VALUE);
  if (typeof value !== 'object' || value === null) return 1;
  if (!counted.has(value)) {
    counted.set(value, Infinity);
    const count = Object.values(value).reduce((total: number, item) => total + countValues(item, counted), 1);
    counted.set(value, count);
  }
  return counted.get(value) as number;
}

function checkSize(text: string, file?: string): void {
  if (text.length > LIMITS.fileBytes) refuseAt({ file }, `is over ${LIMITS.fileBytes >> 20} MiB; split the study`);
  const separator = /[,:]|[-?]\s/g;
  for (let count = 0; separator.test(text); count++) if (count > MOST_VALUES) refuseAt({ file }, TOO_LARGE);
}

function explainSyntax(error: yaml.YAMLException, text: string, events: yaml.Event[], file?: string): PlacedError {
  const issues: PlacedIssue[] = [];
  outline(text, events, (path, offset) => {
    if (issues.length < MOST_REPEATS)
      issues.push({
        path,
        message: 'is given twice; remove one',
        ...placeOf(text, offset, file),
      });
  });
  if (issues.length > 0) return new PlacedError(issues);
  const mend = MENDS.find(([pattern]) => pattern.test(error.reason))?.[1];
  const message = `is not valid YAML or JSON: ${error.reason}${mend ? `; ${mend}` : ''}`;
  return new PlacedError([{ path: [], message, ...placeOf(text, error.mark?.position ?? 0, file) }]);
}

/** Parses a study's text. Throws a `StudyError` that gives line and column, after `file` if there is one. */
export function parseStudyText(source: string, file?: string): StudyText {
  checkSize(source, file);
  const text = tidy(source);
  let events: yaml.Event[] = [];
  let documents: unknown[];
  try {
    events = yaml.parseEvents(text, {});
    documents = yaml.constructFromEvents(events, { source: text, schema: SCHEMA }).filter((item) => item !== null);
  } catch (error) {
    throw error instanceof yaml.YAMLException ? explainSyntax(error, text, events, file) : error;
  }
  if (documents.length === 0) refuseAt({ file }, 'is empty; `snellgrid init` writes a study to start from');
  if (documents.length > 1) refuseAt({ file }, 'holds several documents; keep one study in a file, or use a sweep');
  if (countValues(documents[0]) > MOST_VALUES) refuseAt({ file }, TOO_LARGE);
  let root: Outline | undefined;
  const locate: Locate = (path) => placeOf(text, offsetIn((root ??= outline(text, events)), path), file);
  return { document: documents[0], locate };
}
