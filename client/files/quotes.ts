// Gives each of the study's assets its part of a table of quotes.
import { Calendar } from '../../shared/fields/calendar.js';
import type { Json } from '../../shared/fields/json.js';
import { LIMITS } from '../../shared/fields/limits.js';
import { parseDate } from '../../shared/fields/quantities.js';
import { LARGEST_MONEYNESS } from '../../shared/market/surface/smiles.js';
import { isDocument, type Document } from '../../shared/study/document.js';
import { nearestChoice, show } from '../../shared/study/explain.js';
import { refuseAt } from '../../shared/study/places.js';
import type { QuoteFile } from '../../shared/study/quote-files.js';
import { interpretCurves } from './curves.js';
import { interpretDividends } from './dividends.js';
import { plainName, type QuoteTable, type Sourced } from './quote-table.js';
import { interpretSurfaces } from './surface.js';
import type { Table } from './table.js';
import type { Notify } from './text-file.js';

/** What is known of the study when its quotes are read. */
export interface Setting {
  readonly assets: number;
  /** The lists of names that the assets go by, such as companies and their tickers. */
  readonly namings: readonly (readonly string[])[];
  readonly spots: readonly number[];
  readonly calendar?: Calendar;
}

/** The study has not been checked yet, so what is at fault in it is passed over here. */
export function settingOf({ model, valuationDate }: Document, namings: Setting['namings']): Setting {
  const fields = isDocument(model) ? model : {};
  const [list] = Object.entries(fields).flatMap(([key, value]) =>
    key !== 'discreteDividends' && Array.isArray(value) ? [value] : [],
  );
  const count = Math.min(Number(fields.assets) || (list?.length ?? 1), LIMITS.assets);
  const spots = Array.from({ length: count }, (_, i) =>
    Number(Array.isArray(fields.spot) ? fields.spot[i] : fields.spot),
  );
  const today = parseDate(String(valuationDate));
  return { assets: count, namings, spots, calendar: today === undefined ? undefined : new Calendar(today) };
}

/** A field's value from a table, and what the user should know of how it was read. */
export interface Inlay extends Sourced {
  readonly notices: readonly string[];
}

/** A notice lists no more labels than this. */
const LABELS_SHOWN = 8;

const listed = (labels: readonly string[]): string =>
  labels.slice(0, LABELS_SHOWN).map(show).join(', ') + (labels.length > LABELS_SHOWN ? ', ...' : '');

/** A label's asset, by any of its names, or else by its number from 1; −1 if it is not in the study. */
function assetOf(label: string, { assets, namings }: Setting): number {
  const named = namings
    .map((names) => names.findIndex((name) => plainName(name) === plainName(label)))
    .find((i) => i >= 0);
  return named ?? (/^\d+$/.test(label) && Number(label) <= assets ? Number(label) - 1 : -1);
}

/** Each asset's part of a table that names them. One that seems misspelt is refused, since it would lose its quotes. */
function matchAssets<T>({ file, assets: parts }: QuoteTable<T>, setting: Setting, notify: Notify): T[][] {
  const { assets, namings } = setting;
  if (assets === 1 && parts.length === 1 && namings.length === 0) return [[parts[0].data]];
  const owners = parts.map(({ label }) => assetOf(label, setting));
  const spare = parts.filter((_, i) => owners[i] < 0).map(({ label }) => label);
  if (spare.length > 0 && namings.length === 0)
    refuseAt({ file }, `names assets (${listed(spare)}), but the study does not; add model.names`);
  if (spare.length === parts.length)
    refuseAt({ file }, `names ${listed(spare)}, but the assets are ${listed(namings[0])}; spell the names alike`);
  for (const name of namings.flatMap((names) => names.filter((_, asset) => !owners.includes(asset)))) {
    const meant = spare.find((label) => isVariantOf(label, name));
    if (meant)
      refuseAt(
        { file },
        `has nothing for the asset ${show(name)}, but has ${show(meant)}; spell both alike, or remove its rows`,
      );
  }
  if (spare.length > 0) notify(`${file}: these are not in the study, and are left out: ${listed(spare)}`);
  return Array.from({ length: assets }, (_, asset) =>
    parts.filter((_, i) => owners[i] === asset).map(({ data }) => data),
  );
}

/** Short tickers differ by a letter or two and are still other shares, so only longer names count as misspelt. */
const SHORTEST_MISSPELT = 5;

/** Whether a label is a name misspelt, or with an exchange's suffix. */
function isVariantOf(label: string, name: string): boolean {
  const [stem, nameStem] = [label, name].map((text) => plainName(text).split(/[ .:]/)[0]);
  return stem === nameStem || (name.length >= SHORTEST_MISSPELT && nearestChoice(label, [name]) !== undefined);
}

function listOf(entries: readonly Sourced[], file: string): Sourced {
  return {
    value: entries.map(({ value }) => value),
    placeOf: ([i, ...rest]) => (typeof i === 'number' ? entries[i].placeOf(rest) : { file }),
  };
}

function dividendsOf(table: QuoteTable<Sourced[]>, setting: Setting, notify: Notify): Sourced {
  const { file, assets: parts } = table;
  if (parts[0].label === '') {
    if (setting.assets > 1) notify(`${file} names no assets, so every asset pays each dividend`);
    return listOf(parts[0].data, file);
  }
  const dividends = matchAssets(table, setting, notify).flatMap((own, i) => {
    const asset = setting.namings[0]?.[i] ?? i + 1;
    return own.flat().map((dividend) => ({ ...dividend, value: { asset, ...(dividend.value as Document) } }));
  });
  return listOf(dividends, file);
}

/** A workbook saves 80% as 0.8. Strikes around 1 that are this many times under the spot can only be such shares. */
const FAR_UNDER_SPOT = 3;

function asMoneynessIfEvident(surface: Sourced, spots: readonly number[], file: string, notify: Notify): Sourced {
  const { strikes, ...rest } = surface.value as { strikes?: number[] } & Record<string, Json>;
  const highest = strikes?.[strikes.length - 1] ?? Infinity;
  const areShares = strikes && strikes[0] <= 1 && highest >= 1 && highest <= LARGEST_MONEYNESS;
  if (!areShares || spots.length === 0 || !spots.every((spot) => spot > FAR_UNDER_SPOT * highest)) return surface;
  notify(`${file}: the strikes are taken for shares of the spot`);
  return { ...surface, value: { ...rest, moneyness: strikes } };
}

/** The one curve or surface that a table has for all assets, or one for each. */
function partsOf(table: QuoteTable<Sourced>, { asset, field }: QuoteFile, setting: Setting, notify: Notify): Sourced[] {
  const { file, assets: parts } = table;
  const isSingle = parts.length === 1;
  if (field === 'rate' && !isSingle)
    refuseAt({ file }, `has curves for ${listed(parts.map(({ label }) => label))}, but there is one rate; keep one`);
  // A file that is listed for one asset need not name it, but must not name another.
  const isItsOwn = isSingle && asset !== undefined && [-1, asset].includes(assetOf(parts[0].label, setting));
  if (field === 'rate' || parts[0].label === '' || isItsOwn) return [parts[0].data];
  const matched = matchAssets(table, setting, notify);
  return (asset === undefined ? [...matched.keys()] : [asset]).map((i) => {
    const name = setting.namings[0]?.[i] ?? i + 1;
    if (matched[i]?.length === 1) return matched[i][0];
    refuseAt(
      { file },
      matched[i]?.length
        ? `has the asset ${show(name)} under two names; use one`
        : `has nothing for the asset ${show(name)}; add it, or spell the names alike`,
    );
  });
}

/** The value of the field that names a table. Throws a `StudyError`. */
export function interpretQuotes(table: Table, source: QuoteFile, setting: Setting): Inlay {
  const { field, asset } = source;
  const { calendar, spots } = setting;
  const notices: string[] = [];
  const notify: Notify = (notice) => void notices.push(notice);
  if (field === 'discreteDividends') {
    const dividends = interpretDividends(table, calendar);
    return { ...dividendsOf(dividends, setting, notify), notices: [...dividends.notices, ...notices] };
  }
  const quotes =
    field === 'surface'
      ? interpretSurfaces(table, calendar)
      : interpretCurves(table, field === 'quanto.rate' ? 'rate' : field, calendar);
  const parts = partsOf(quotes, source, setting, notify).map((part, i, { length }) => {
    const own = length > 1 ? i : asset;
    return field === 'surface'
      ? asMoneynessIfEvident(part, own === undefined ? spots : spots.slice(own, own + 1), table.file, notify)
      : part;
  });
  return {
    ...(parts.length === 1 ? parts[0] : listOf(parts, table.file)),
    notices: [...new Set([...quotes.notices, ...notices])],
  };
}
