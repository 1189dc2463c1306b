// The fields of a model whose quotes may be in a table, which the command reads before the study is checked.
import type { FieldPath } from '../errors.js';
import { valueAt } from './document.js';

export const QUOTE_FIELDS = [
  'rate',
  'volatility',
  'dividend',
  'forwards',
  'discreteDividends',
  'surface',
  'quanto.rate',
] as const;

export type QuoteField = (typeof QUOTE_FIELDS)[number];

/** A file's name, which may end in a sheet's. */
export const TABLE_FILE = /\.([cCtT][sS][vV]|[tT][xX][tT]|[xX][lL][sS][xXmM]?(#.+)?)\s*$/;

export interface QuoteFile {
  readonly field: QuoteField;
  readonly path: FieldPath;
  readonly name: string;
  /** Set where the file is one entry of a list with one for each asset. */
  readonly asset?: number;
}

const isTableFile = (value: unknown): value is string => typeof value === 'string' && TABLE_FILE.test(value);

/** Where a study's model names tables of quotes. */
export function quoteFiles(model: unknown): QuoteFile[] {
  return QUOTE_FIELDS.flatMap((field): QuoteFile[] => {
    const path = ['model', ...field.split('.')];
    const value = valueAt({ model }, path);
    if (isTableFile(value)) return [{ field, path, name: value }];
    const isPerAsset = Array.isArray(value) && field !== 'rate' && field !== 'discreteDividends';
    return isPerAsset
      ? value.flatMap((name, asset) => (isTableFile(name) ? [{ field, path: [...path, asset], name, asset }] : []))
      : [];
  });
}
