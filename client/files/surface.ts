// `model.surface` as a table: a grid, or one quote in each row.
import type { Calendar } from '../../shared/fields/calendar.js';
import { LIMITS } from '../../shared/fields/limits.js';
import { shifted } from '../../shared/fields/quantities.js';
import { LARGEST_MONEYNESS } from '../../shared/market/surface/smiles.js';
import { refuseAt } from '../../shared/study/places.js';
import { findColumns, readColumns, refuseRepeats } from './columns.js';
import {
  assetColumnOf,
  byLabel,
  columnOf,
  headingReader,
  isGap,
  labelsIn,
  timeColumnOf,
  timesIn,
  unusedNotices,
  type QuoteTable,
  type Sourced,
} from './quote-table.js';
import { readGrid, type SurfaceQuote, type SurfaceQuotes } from './surface-grid.js';
import { cellPlace, type Table } from './table.js';

const fieldOf = headingReader({
  strike: 'strike strikes strikeprice k',
  moneyness: 'moneyness ks relativestrike strikeofspot',
  volatility: 'volatility volatilities vol vols sigma implied impliedvol impliedvolatility iv ivol midvol midiv',
});

function hasQuoteInEachRow({ rows }: Table): boolean {
  return rows.some(({ cells }) => {
    const fields = cells.map((cell) => fieldOf(String(cell)));
    return fields.includes('volatility') && (fields.includes('strike') || fields.includes('moneyness'));
  });
}

function readRows(table: Table, calendar: Calendar | undefined): SurfaceQuotes {
  const all = findColumns(table, fieldOf, 'asset, expiry, strike and volatility');
  const volatilityColumn = columnOf(all, 'volatility', 'volatilities');
  refuseRepeats(
    all,
    all.columns.filter(({ field }) => field === 'volatility' || field === 'strike'),
  );
  const strikeColumn = all.columns.find(({ field }) => field === 'strike') ?? columnOf(all, 'moneyness', 'strikes');
  const [timeColumn, assetColumn] = [timeColumnOf(all, calendar, 'expiries; head one "expiry"'), assetColumnOf(all)];
  const headed = { ...all, rows: all.rows.filter(({ cells }) => !isGap(cells[volatilityColumn.index])) };
  const [strikes, volatilities] = readColumns(headed, [strikeColumn, volatilityColumn]);
  const [times, labels] = [timesIn(headed, timeColumn, calendar), labelsIn(headed, assetColumn)];
  const quotes = headed.rows.map((row, i) => {
    const [time, strike, volatility] = [timeColumn, strikeColumn, volatilityColumn].map(({ index }) =>
      cellPlace(table, row, index),
    );
    return {
      label: labels[i],
      time: times[i],
      strike: strikes[i],
      volatility: volatilities[i],
      places: { time, strike, volatility },
    };
  });
  const notices = unusedNotices(all, [assetColumn, timeColumn, strikeColumn, volatilityColumn]);
  return { quotes, saysMoneyness: strikeColumn.field === 'moneyness', notices };
}

/** The distinct values, ascending, each with the first quote that has it. */
function axisOf(quotes: readonly SurfaceQuote[], valueOf: (quote: SurfaceQuote) => number): Map<number, SurfaceQuote> {
  const firsts = new Map(quotes.toReversed().map((quote) => [valueOf(quote), quote]));
  return new Map([...firsts].sort(([a], [b]) => a - b));
}

/** One asset's quotes as a study's surface, with null where an expiry lacks a strike. */
function surfaceOf(quotes: readonly SurfaceQuote[], saysMoneyness: boolean, file: string): Sourced {
  const inPerCent = quotes.filter(({ strike }) => typeof strike === 'string');
  const isRelative = saysMoneyness || inPerCent.length === quotes.length;
  if (!isRelative && inPerCent.length > 0)
    refuseAt(inPerCent[0].places.strike, 'is relative to the spot, but other strikes are prices; use one kind');
  const arePlainPerCent = isRelative && quotes.some(({ strike }) => Number(strike) > LARGEST_MONEYNESS);
  const strikeOf = ({ strike }: SurfaceQuote): number =>
    typeof strike === 'number' && !arePlainPerCent ? strike : shifted(parseFloat(String(strike)), -2);
  const [times, strikes] = [axisOf(quotes, ({ time }) => time.years), axisOf(quotes, strikeOf)];
  if (times.size > LIMITS.expiries || strikes.size > LIMITS.strikes) {
    refuseAt(
      { file },
      `has ${times.size} expiries and ${strikes.size} strikes for one asset, but the limits are ${LIMITS.expiries} and ${LIMITS.strikes}`,
    );
  }

  const [rowOf, columnOf] = [times, strikes].map((axis) => new Map([...axis.keys()].map((value, i) => [value, i])));
  const grid = [...times].map(() => [...strikes].map((): SurfaceQuote | undefined => undefined));
  for (const quote of quotes) {
    const [row, column] = [grid[rowOf.get(quote.time.years) as number], columnOf.get(strikeOf(quote)) as number];
    const first = row[column];
    if (first && first.volatility !== quote.volatility) {
      refuseAt(
        quote.places.volatility,
        `has the expiry and strike of row ${first.places.volatility.row}, with another volatility; keep one`,
      );
    }
    row[column] = quote;
  }
  return {
    value: {
      times: [...times.values()].map(({ time }) => time.written),
      [isRelative ? 'moneyness' : 'strikes']: [...strikes.keys()],
      volatilities: grid.map((row) => row.map((quote) => quote?.volatility ?? null)),
    },
    placeOf([list, i, j]) {
      if (typeof i !== 'number') return { file };
      if (list === 'volatilities' && typeof j === 'number') return grid[i][j]?.places.volatility ?? { file };
      return list === 'strikes' || list === 'moneyness'
        ? [...strikes.values()][i].places.strike
        : [...times.values()][i].places.time;
    },
  };
}

/** Throws a `StudyError` that names the cell. */
export function interpretSurfaces(table: Table, calendar: Calendar | undefined): QuoteTable<Sourced> {
  const { file } = table;
  const { quotes, saysMoneyness, notices } = (hasQuoteInEachRow(table) ? readRows : readGrid)(table, calendar);
  if (quotes.length === 0) refuseAt({ file }, 'has no volatility in it');
  return {
    file,
    assets: byLabel(quotes).map(({ label, data }) => ({ label, data: surfaceOf(data, saysMoneyness, file) })),
    notices,
  };
}
