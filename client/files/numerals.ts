// Numbers as spreadsheets write them: with a decimal point or comma, thousands marks, a currency or a per cent sign.
import { show } from '../../shared/study/explain.js';
import type { Cell, Table } from './table.js';

type Mark = '.' | ',';

/** A numeral's value under each decimal mark that could have produced it. */
interface Numeral {
  readonly readings: Readonly<Partial<Record<Mark, string>>>;
  readonly suffix: string;
}

const SIGNS = String.raw`(?:\p{Sc}|USD|EUR|GBP|JPY|CHF)?`;
const NUMERAL = new RegExp(
  String.raw`^([-+]?) ?${SIGNS} ?([-+]?)([\d.,][\d.,' ]*?)(e[-+]?\d+)? ?(%?)${SIGNS}(-?)$`,
  'iu',
);

const GRAMMAR: Readonly<Record<Mark, RegExp>> = {
  '.': /^(?=.*\d)(?:\d*|[1-9]\d{0,2}(?:[,' ]\d{3})+)(?:\.\d*)?$/,
  ',': /^(?:\d+|[1-9]\d{0,2}(?:[.' ]\d{3})+)(?:,\d+)?$/,
};

/** Longer text is no number, and would be slow to match. */
const LONGEST_NUMERAL = 60;

function parseNumeral(cell: string): Numeral | undefined {
  if (cell.length > LONGEST_NUMERAL) return undefined;
  const text = cell
    .replace(/[\uFF01-\uFF5E]/g, (wide) => wide.normalize('NFKC'))
    .replace(/[−–]/, '-')
    .replaceAll('’', "'")
    .replace(/^'/, '')
    .replace(/^\((.*)\)$/, '-$1');
  const [, before, inner, digits, exponent = '', suffix, after] = NUMERAL.exec(text) ?? [];
  const sign = `${before}${inner}${after}`;
  if (digits === undefined || sign.length > 1) return undefined;
  const readings: Partial<Record<Mark, string>> = {};
  if (GRAMMAR['.'].test(digits)) readings['.'] = sign + digits.replace(/[,' ]/g, '') + exponent;
  if (GRAMMAR[','].test(digits)) readings[','] = sign + digits.replace(/[.' ]/g, '').replace(',', '.') + exponent;
  return readings['.'] || readings[','] ? { readings, suffix } : undefined;
}

export function isNumeral(cell: Cell | undefined): boolean {
  return typeof cell === 'number' || (cell !== undefined && parseNumeral(cell) !== undefined);
}

/** A plain number, a percentage such as `20.5%`, why a numeral cannot be read, or nothing for other text. */
export type Reading = number | string | { readonly message: string } | undefined;

/** For each decimal mark, a cell that only it explains; and whether any cell has thousands marks for certain. */
function evidenceIn(cells: Iterable<Cell>): { example: Partial<Record<Mark, string>>; groups: boolean } {
  const example: Partial<Record<Mark, string>> = {};
  let groups = false;
  for (const cell of cells) {
    // Only a mark that is new, or a second one in a cell, can add anything.
    if (typeof cell !== 'string' || !(['.', ','] as const).some((mark) => !example[mark] && cell.includes(mark)))
      continue;
    const marks = Object.keys(parseNumeral(cell)?.readings ?? {}) as Mark[];
    if (marks.length !== 1) continue;
    example[marks[0]] ??= cell;
    groups ||= cell.includes(marks[0] === '.' ? ',' : '.');
  }
  return { example, groups };
}

/** Reads a table's numerals under the decimal mark that `cells`, which are all of them, show it to use. */
export function numeralReader({ delimiter }: Table, cells: Iterable<Cell>): (cell: Cell) => Reading {
  const { example, groups } = evidenceIn(cells);
  const shown = (['.', ','] as const).filter((mark) => example[mark]);
  const mixed = `the file also has ${show(example['.'])}; use one decimal mark throughout`;

  /** The mark for a numeral such as 1,234, whose own may be decimal or may set off thousands. */
  function settle(own: Mark): Mark | undefined {
    if (shown.length === 0) return own === '.' && delimiter !== ';' ? own : undefined;
    const isUsual = shown[0] === '.' && delimiter === ',';
    return shown.length === 1 && (shown[0] === own || groups || isUsual) ? shown[0] : undefined;
  }

  return (cell) => {
    if (typeof cell === 'number') return cell;
    const numeral = parseNumeral(cell);
    if (!numeral) return undefined;
    const { '.': byPoint, ',': byComma } = numeral.readings;
    if (!byPoint && shown.length > 1) return { message: `is ${show(cell)}, but ${mixed}` };
    const isClear = !byPoint || !byComma || byPoint === byComma;
    const mark = isClear ? (byPoint ? '.' : ',') : settle(cell.includes('.') ? '.' : ',');
    if (!mark) {
      const [small, large] = [Number(byPoint), Number(byComma)].sort((a, b) => Math.abs(a) - Math.abs(b));
      const mend = 'drop the thousands mark, or add a zero after the decimals';
      return { message: `is ${show(cell)}, which may be ${small} or ${large}; ${mend}` };
    }
    const value = Number(numeral.readings[mark]);
    return numeral.suffix ? `${value}%` : value;
  };
}
