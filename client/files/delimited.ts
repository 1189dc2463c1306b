import { CsvError, parse } from 'csv-parse/sync';
import { refuseAt } from '../../shared/study/places.js';
import { isNumeral } from './numerals.js';

/** A comma comes after the others, since it may be a decimal mark instead. */
const DELIMITERS = ['\t', ';', '|', ','];

/** Characters that the delimiter is judged by. More would slow a large file, and tell no more. */
const SAMPLE_LENGTH = 50_000;

function split(text: string, delimiter: string): string[][] {
  // Columns that are lined up with spaces have runs of them.
  const source = delimiter === ' ' ? text.replace(/^ +/gm, '').replace(/ +/g, ' ') : text;
  const options = { delimiter, record_delimiter: '\n', relax_column_count: true, relax_quotes: true };
  return parse(source, { ...options, ltrim: delimiter.trim() !== '' });
}

/** The delimiter that yields the most numbers, and then the most cells. */
function detectDelimiter(text: string): string {
  const sample = text.slice(0, SAMPLE_LENGTH);
  const present = DELIMITERS.filter((delimiter) => sample.includes(delimiter));
  const scores = (present.length > 0 ? present : [',', ' ']).map((delimiter) => {
    const cells = sample.split('\n').flatMap((line) => line.split(delimiter));
    const numbers = cells.filter((cell) => isNumeral(cell.replaceAll('"', '').trim())).length;
    return { delimiter, score: numbers * sample.length + (delimiter === ' ' ? 0 : cells.length) };
  });
  return scores.reduce((best, next) => (next.score > best.score ? next : best)).delimiter;
}

/** Splits text with plain line ends into records, one for each row that a spreadsheet would show. */
export function parseDelimited(text: string, file: string): { records: string[][]; delimiter: string } {
  const [hint = '', declared] = /^"?sep=(.)"?.*/i.exec(text) ?? [];
  const body = text.slice(hint.length);
  const delimiter = declared ?? detectDelimiter(body);
  try {
    return { records: split(body, delimiter), delimiter };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    refuseAt(
      { file, row: Number(error.records) + 1 },
      'has a quote that is not closed where it should be; mend the quotes',
    );
  }
}
