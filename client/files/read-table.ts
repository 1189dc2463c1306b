// Opens a CSV file or a workbook, and finds its table.
import { refuseAt } from '../../shared/study/places.js';
import { isFilled, type Cell, type Table } from './table.js';
import { isZip, readBytes, textOf, type Notify } from './text-file.js';

function tableOf(file: string, records: readonly (readonly Cell[])[], delimiter?: string): Table {
  const rows = records
    .map((record, i) => {
      const cells = record.map((cell) => (typeof cell === 'string' ? cell.replace(/[\s\u200B]+/g, ' ').trim() : cell));
      return { number: i + 1, cells: cells.slice(0, cells.findLastIndex(isFilled) + 1) };
    })
    .filter(({ cells }) => cells.length > 0 && !(cells.length === 1 && /^(#( |$)|```)/.test(String(cells[0]))));
  return { file, rows, delimiter };
}

/** Without `#Sheet` after the file's name, the one sheet that `interpret` can make sense of is taken. */
function fromWorkbook<T>(
  file: string,
  sheets: Map<string, Cell[][]>,
  wanted: string,
  interpret: (table: Table) => T,
): T {
  const tables = [...sheets]
    .filter(([name]) => !wanted || name.trim().toLowerCase() === wanted.trim().toLowerCase())
    .map(([name, records]) => tableOf(sheets.size > 1 ? `${file}#${name}` : file, records))
    .filter(({ rows }) => rows.length > 0);
  if (tables.length === 1) return interpret(tables[0]);
  const readings = tables.flatMap((table) => {
    try {
      return [interpret(table)];
    } catch {
      return [];
    }
  });
  if (readings.length === 1) return readings[0];
  const names = [...sheets.keys()];
  if (tables.length === 0 && !wanted) refuseAt({ file }, 'is empty');
  const trouble = wanted ? `has nothing on a sheet "${wanted}"` : 'has several sheets';
  refuseAt({ file }, `${trouble}; name one of ${names.join(', ')} after the file, as in book.xlsx#${names[0]}`);
}

/** Reads `file`, which may end in `#Sheet`, and interprets its table. Throws a `StudyError`. */
export async function readTable<T>(source: string, notify: Notify, interpret: (table: Table) => T): Promise<T> {
  const [, file = source, sheet = ''] = /^(.*\.xls[xm])#(.+)$/i.exec(source) ?? [];
  const bytes = await readBytes(file);
  if (isZip(bytes)) {
    const { readWorkbook } = await import('./workbook.js');
    return fromWorkbook(file, await readWorkbook(bytes, file), sheet, interpret);
  }
  if (bytes.toString('hex', 0, 4) === 'd0cf11e0') {
    refuseAt({ file }, 'is an old .xls workbook, or has a password; save it as plain .xlsx or as CSV');
  }
  const { parseDelimited } = await import('./delimited.js');
  const { records, delimiter } = parseDelimited(textOf(bytes, file, notify), file);
  const table = tableOf(file, records, delimiter);
  return table.rows.length > 0 ? interpret(table) : refuseAt({ file }, 'is empty');
}
