// `model.discreteDividends` as a table, with one dividend in each row.
import type { Calendar } from '../../shared/fields/calendar.js';
import { refuseAt } from '../../shared/study/places.js';
import { findColumns, readColumns, refuseRepeats, type Column } from './columns.js';
import {
  assetColumnOf,
  byLabel,
  columnOf,
  headingReader,
  labelsIn,
  timesIn,
  unusedNotices,
  type QuoteTable,
  type Sourced,
} from './quote-table.js';
import { cellPlace, isFilled, type Cell, type Row, type Table } from './table.js';

const fieldOf = headingReader({
  exDate: 'exdate exdates ex exdiv exdivdate exdividend exdividenddate dvdexdate',
  amount:
    'amount amounts cash cashamount cashdividend dividend dividends div dividendamount divamount dps grossamount dividendpershare',
  // So named that `readColumns` expects it to be as small as a yield.
  'dividend share': 'share proportion shareofprice proportional',
});

/** Each dividend is `{time, amount}`, or `{time, share}` if it is in per cent. Throws a `StudyError` that names the row. */
export function interpretDividends(table: Table, calendar: Calendar | undefined): QuoteTable<Sourced[]> {
  const headed = findColumns(table, fieldOf, 'ticker, ex-date and amount');
  const { columns, rows, header } = headed;
  const assetColumn = assetColumnOf(headed);
  const timeColumn =
    columns.find(({ field }) => field === 'exDate') ?? columnOf(headed, 'time', 'ex-dates; head one "ex-date"');
  const sizeColumns = columns.filter(({ field }) => field === 'amount' || field === 'dividend share');
  if (sizeColumns.length === 0) refuseAt(cellPlace(table, header), 'has no column of dividends; head one "amount"');
  refuseRepeats(headed, sizeColumns);

  function sizeColumnIn(row: Row): Column {
    const [filled, second] = sizeColumns.filter(
      ({ index }) => isFilled(row.cells[index]) && row.cells[index] !== 0 && row.cells[index] !== '0',
    );
    if (second) refuseAt(cellPlace(table, row, second.index), 'has both an amount and a share; give each a row');
    return filled ?? sizeColumns.find(({ index }) => isFilled(row.cells[index])) ?? sizeColumns[0];
  }
  const sizes = new Map<Row, Cell>();
  for (const column of sizeColumns) {
    const own = rows.filter((row) => sizeColumnIn(row) === column);
    readColumns({ ...headed, rows: own }, [column])[0].forEach((size, i) => sizes.set(own[i], size));
  }

  const [times, labels] = [timesIn(headed, timeColumn, calendar), labelsIn(headed, assetColumn)];
  const dividends = rows.map((row, i): Sourced & { label: string } => {
    const [column, size] = [sizeColumnIn(row), sizes.get(row) as Cell];
    const key = column.field === 'amount' && typeof size === 'number' ? 'amount' : 'share';
    return {
      label: labels[i],
      value: { time: times[i].written, [key]: size },
      placeOf: ([inner]) => cellPlace(table, row, inner === 'time' ? timeColumn.index : column.index),
    };
  });
  return {
    file: table.file,
    assets: byLabel(dividends),
    notices: unusedNotices(headed, [assetColumn, timeColumn, ...sizeColumns]),
  };
}
