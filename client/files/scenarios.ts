// `sweep` as a table, with one scenario in each row.
import type { Json } from '../../shared/fields/json.js';
import { nearestChoice } from '../../shared/fields/nearest.js';
import type { Document } from '../../shared/study/document.js';
import { show } from '../../shared/study/explain.js';
import { fieldsOf } from '../../shared/study/forms.js';
import { refuseAt, type Place } from '../../shared/study/places.js';
import { writtenSchema } from '../../shared/study/schema.js';
import { parseStudyText } from '../../shared/study/text.js';
import { findColumns, plainHeading, readColumns, refuseRepeats } from './columns.js';
import { marketField } from './market.js';
import { cellPlace, type Cell, type Table } from './table.js';

const FIELDS = fieldsOf(writtenSchema.omit({ $schema: true, sweep: true }));

/** Each field under its full name, and under its last key where no other has that; then some usual words. */
function knownHeadings(): Map<string, string> {
  const direct = FIELDS.filter((field) => field.split('.').length === 2 && !field.endsWith('.type'));
  const short = direct.map((field): [string, string] => [field.split('.')[1], field]);
  const usual = { scenario: 'name', label: 'name', expiry: 'contract.maturity', corr: 'model.correlation' };
  const unique = short.filter(([key]) => short.filter(([other]) => other === key).length === 1);
  const all = [...Object.entries(usual), ...unique, ...FIELDS.map((field) => [field, field])];
  return new Map(all.map(([heading, field]) => [plainHeading(heading), field]));
}

const HEADINGS = knownHeadings();

function scenarioField(heading: string): string | undefined {
  const [, name, entry = ''] = /^(.*?)((?:\[\d+\])*)$/.exec(heading) ?? [];
  const usual = marketField(name);
  const field =
    HEADINGS.get(plainHeading(name)) ??
    (/^(spot|volatility|dividend)$/.test(usual ?? '') ? `model.${usual}` : undefined);
  return field && field + entry;
}

/** A cell may hold a list or a set of fields, as in `[100, 105]`. */
function valueOf(cell: Cell, place: Place): Json {
  if (typeof cell === 'number' || !/^[[{]/.test(cell)) return cell;
  try {
    return parseStudyText(cell).document as Json;
  } catch {
    refuseAt(place, `is ${show(cell)}, which is not a list such as [100, 105] or a set of fields such as {above: 120}`);
  }
}

export interface Scenarios {
  readonly rows: readonly Document[];
  placeOf(row?: number, field?: string): Place;
}

/** Throws a `StudyError` that names the row. */
export function interpretScenarios(table: Table): Scenarios {
  const headed = findColumns(table, scenarioField, 'fields, such as model.volatility and contract.strike');
  const { header, rows } = headed;
  const columns = headed.columns.filter(({ heading }) => !/^(note|remark|comment|description)s?$/i.test(heading));
  const unknown = columns.find(({ field }) => !field);
  if (unknown) {
    const meant = nearestChoice(unknown.heading, [...FIELDS, ...HEADINGS.keys()]);
    const mend = meant
      ? `did you mean "${meant}"?`
      : 'head each column with a field such as contract.strike, or with "name"';
    refuseAt(cellPlace(table, header, unknown.index), `${show(unknown.heading)} is not a field of a study; ${mend}`);
  }
  refuseRepeats(headed, columns);
  const valued = columns.filter(({ field }) => field !== 'name');
  const values = readColumns(headed, valued, true);
  const placeOf: Scenarios['placeOf'] = (row, field) =>
    row === undefined
      ? { file: table.file }
      : cellPlace(table, rows[row], columns.find((c) => c.field === field)?.index);
  const scenario = (row: number): Document =>
    Object.fromEntries(
      columns.map((column) => {
        const cells = values[valued.indexOf(column)];
        const value = cells
          ? valueOf(cells[row], placeOf(row, column.field))
          : String(rows[row].cells[column.index] ?? '');
        return [column.field, value];
      }),
    );
  return { rows: rows.map((_, row) => scenario(row)), placeOf };
}
