// A term sheet in plain words, date by date, to be held against its prospectus.
import { readSheet } from '../../shared/contracts/term-sheet/read.js';
import type { TermSheetSpec } from '../../shared/contracts/term-sheet/schema.js';
import type { Occurrence, Sheet, SheetDate } from '../../shared/contracts/term-sheet/sheet.js';
import type { Calendar } from '../../shared/fields/calendar.js';
import { formatYears } from '../../shared/report/cash-flows.js';
import { counted } from '../../shared/report/summary.js';
import type { Table } from '../../shared/report/table.js';

/** An event on more dates than this, such as a daily barrier, is told once and not on each. */
const MOST_DATES_LISTED = 60;

const words = (heading: string): Table['columns'][number] => ({ heading, numeric: false });

function inWords({ event, index }: Occurrence, { rights }: Sheet): string {
  const { action, amount, when, sets, values, paidAfter } = event;
  const source = amount?.source;
  const does = {
    set: Object.entries(sets)
      .map(([name, formula]) => `${name} becomes ${formula.source}`)
      .join(', and '),
    pay: `the holder is paid ${source}`,
    redeem: `the holder is paid ${source}, and the contract ends`,
    exercise: `the holder may take ${source}, which ${rights > 1 ? 'uses a right' : 'ends the contract'}`,
    issuerCall: `the issuer may pay ${source} and end the contract`,
  }[action];
  const isListed = event.times.length <= MOST_DATES_LISTED;
  const numbers = Object.entries(values).map(([name, all]) =>
    isListed ? `${name} is ${all[index]}` : `${name} goes from ${all[0]} to ${all.at(-1)}`,
  );
  const remarks = [...numbers, ...(paidAfter > 0 ? [`paid ${formatYears(paidAfter)} years later`] : [])];
  return `${when ? `if ${when.source}, ` : ''}${does}${remarks.length > 0 ? ` (${remarks.join('; ')})` : ''}`;
}

function termsTable({ constants = {}, define = {}, state = {}, rights }: TermSheetSpec): Table {
  const rowsOf = (kind: string, entries: object): string[][] =>
    Object.entries(entries).map(([name, value]) => [name, kind, [value].flat().join(', ')]);
  return {
    title: 'Terms',
    columns: ['name', 'is', 'value'].map(words),
    rows: [
      ...rowsOf('a constant', constants),
      ...rowsOf('defined as', define),
      ...rowsOf('state, today', state),
      ...rowsOf('of the holder', rights === undefined ? {} : { rights }),
    ],
  };
}

export function sheetTables(spec: TermSheetSpec, assets: number, calendar?: Calendar): Table[] {
  const sheet = readSheet(spec, assets, []);
  const dateOf = (time: number): string => calendar?.dateAt(time) ?? formatYears(time);
  function rowsOn({ time, occurrences }: SheetDate): string[][] {
    const listed = occurrences.filter(({ event }) => event.times.length <= MOST_DATES_LISTED);
    // A frequent event is told on its first date, and again in its place among any others.
    const shown = occurrences.filter(
      ({ event, index }) => event.times.length <= MOST_DATES_LISTED || index === 0 || listed.length > 0,
    );
    return shown.map((occurrence, i) => {
      const { event, index } = occurrence;
      const { times, name } = event;
      const isFrequent = times.length > MOST_DATES_LISTED;
      const repeats = isFrequent
        ? `on ${counted(times.length, 'date')} up to ${dateOf(times[times.length - 1])}: `
        : '';
      return [
        i === 0 ? dateOf(time) : '',
        name,
        isFrequent && index > 0 ? 'as above' : `${repeats}${inWords(occurrence, sheet)}`,
      ];
    });
  }
  const columns = [calendar ? 'date' : 'years', 'event', 'what happens, in order'].map(words);
  const tables = [termsTable(spec), { title: 'Calendar', columns, rows: sheet.dates.flatMap(rowsOn) }];
  return tables.filter(({ rows }) => rows.length > 0);
}
