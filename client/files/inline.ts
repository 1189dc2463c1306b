// Puts the data of the files that a study names in the place of their names.
import { dirname, isAbsolute, join } from 'node:path';
import type { FieldPath } from '../../shared/errors.js';
import type { Json } from '../../shared/fields/json.js';
import { folded, isDocument, valueAt, type Document } from '../../shared/study/document.js';
import { PlacedError, type Locate, type Place, type PlacedIssue } from '../../shared/study/places.js';
import { isFileName } from '../../shared/study/point.js';
import { quoteFiles } from '../../shared/study/quote-files.js';
import { alignMatrix, checkSymmetry } from './align.js';
import { interpretMarket, type Market } from './market.js';
import { interpretMatrix, type Matrix } from './matrix.js';
import { interpretQuotes, settingOf } from './quotes.js';
import { readTable } from './read-table.js';
import { interpretScenarios } from './scenarios.js';
import type { Table } from './table.js';
import type { Notify } from './text-file.js';

type Fields = Record<string, Json>;

/** The faults kept of one file. A wrong file has one in every cell, and nobody reads more than these. */
const MOST_FILE_ISSUES = 100;

const indexIn = (key: FieldPath[number] | undefined): number | undefined => (typeof key === 'number' ? key : undefined);

/** Whether a contract has a basket to weigh. One market file then serves other contracts too. */
function takesWeights(contract: Fields): boolean {
  const [type, underlying] = [contract.type, contract.underlying].map((word) => folded(String(word)));
  if (type === 'term-sheet') return false;
  return !['max', 'min', 'geometric'].includes(underlying) && (type !== 'custom' || 'knockOut' in contract);
}

/** A copy of some data with the value at a path replaced. */
function withValue(data: Json, [key, ...rest]: FieldPath, value: Json): Json {
  if (key === undefined) return value;
  const inner = withValue(valueAt(data, [key]) as Json, rest, value);
  return Array.isArray(data) ? data.with(key as number, inner) : { ...(data as Document), [key]: inner };
}

/** A study whose files are being read. Faults are gathered, so that those of all its files are told at once. */
class Inliner {
  readonly issues: PlacedIssue[] = [];
  /** For each field that came from a file, by its dotted name: the place of the entry with the given further keys. */
  readonly sources = new Map<string, (rest: FieldPath) => Place>();
  readonly study: Fields;
  private readonly model: Fields;

  constructor(
    document: Document,
    private readonly folder: string,
    private readonly locate: Locate,
    private readonly notify: Notify,
  ) {
    this.model = isDocument(document.model) ? { ...document.model } : {};
    this.study = { ...document, ...(isDocument(document.model) && { model: this.model }) };
  }

  async inlineAll(): Promise<void> {
    const { market: marketFile, correlation } = this.model;
    const market =
      marketFile === undefined ? undefined : await this.read(['model', 'market'], marketFile, interpretMarket);
    if (market) this.inlineMarket(market);
    if (isFileName(correlation)) {
      await this.read(['model', 'correlation'], correlation, interpretMatrix, (matrix) =>
        this.inlineMatrix(matrix, market),
      );
    }
    // Without the assets' names, every table of quotes would seem at fault too.
    if (marketFile === undefined || market) await this.inlineQuotes(market);
    if (typeof this.study.sweep !== 'string') return;
    const scenarios = await this.read(['sweep'], this.study.sweep, interpretScenarios);
    if (!scenarios) return;
    this.study.sweep = scenarios.rows;
    this.sources.set('sweep', ([row, field]) => scenarios.placeOf(indexIn(row), String(field)));
  }

  private complain(path: FieldPath, message: string): void {
    this.issues.push({ path, message, ...this.locate(path) });
  }

  private async read<T>(
    path: FieldPath,
    name: Json,
    interpret: (table: Table) => T,
    use?: (data: T) => void,
  ): Promise<T | undefined> {
    if (typeof name !== 'string') return void this.complain(path, 'must name a file, such as assets.csv');
    // A study written on Windows works elsewhere too.
    const relative = name.trim().replaceAll('\\', '/');
    try {
      const data = await readTable(
        isAbsolute(relative) ? relative : join(this.folder, relative),
        this.notify,
        interpret,
      );
      use?.(data);
      return data;
    } catch (error) {
      if (!(error instanceof PlacedError)) throw error;
      for (const issue of error.issues.slice(0, MOST_FILE_ISSUES)) {
        if (issue.row) this.issues.push(issue);
        else this.complain(path, `${issue.file} ${issue.message}`);
      }
      return undefined;
    }
  }

  private inlineMarket({ file, assets, fields, notices, placeOf }: Market): void {
    delete this.model.market;
    notices.forEach(this.notify);
    this.model.assets ??= assets;
    if (Number(this.model.assets) !== assets) {
      this.complain(['model', 'assets'], `is ${this.model.assets}, but ${file} has ${assets}; remove it`);
    }
    for (const [field, values] of Object.entries(fields)) {
      const part = field === 'weights' ? 'contract' : 'model';
      if (!isDocument(this.study[part])) continue;
      const target: Fields = part === 'model' ? this.model : (this.study.contract = { ...this.study[part] });
      if (field === 'weights' && !takesWeights(target)) {
        this.notify(`${file}: the weights are not used, because the contract has no basket`);
      } else if (field in target) {
        this.complain([part, field], `is also given by ${file}; remove one, or override the file under sweep`);
      } else {
        target[field] = values;
        this.sources.set(`${part}.${field}`, ([asset]) => placeOf(field, indexIn(asset)));
      }
    }
  }

  /** The lists of names that the assets go by, with `model.names` first. */
  private namings(market?: Market): readonly (readonly string[])[] {
    const { names } = this.model;
    return market?.labels.length ? market.labels : Array.isArray(names) ? [names.map(String)] : [];
  }

  private async inlineQuotes(market?: Market): Promise<void> {
    const setting = settingOf(this.study, this.namings(market));
    for (const source of quoteFiles(this.model)) {
      const { path, name } = source;
      const inlay = await this.read(path, name, (table) => interpretQuotes(table, source, setting));
      if (!inlay) continue;
      inlay.notices.forEach(this.notify);
      this.model[path[1]] = withValue(this.model[path[1]], path.slice(2), inlay.value);
      this.sources.set(path.join('.'), inlay.placeOf);
    }
  }

  private inlineMatrix(matrix: Matrix, market?: Market): void {
    const { names } = this.model;
    const aligned = alignMatrix(matrix, this.namings(market), this.notify);
    const { file, labels, entries, placeOf } = aligned;
    if (!/^(true|yes)$/i.test(String(this.model.repairCorrelation))) checkSymmetry(aligned);
    if (labels && names === undefined && !('market' in this.model)) {
      if (market) this.notify(`${market.file} names no assets, so they are taken in the order of ${file}`);
      if ((this.model.assets ?? labels.length) === labels.length) this.model.names = labels;
    }
    this.model.correlation = entries;

    this.sources.set('model.correlation', ([i, j]) => (typeof j === 'number' ? placeOf(Number(i), j) : { file }));
  }
}

export interface Inlined {
  readonly document: Document;
  /** Also finds the cell that a value came from. */
  readonly locate: Locate;
}

/** Files are found relative to the study's own. Throws a `StudyError`. */
export async function inlineFiles({ document, locate }: Inlined, file: string, notify: Notify): Promise<Inlined> {
  const inliner = new Inliner(document, dirname(file), locate, notify);
  await inliner.inlineAll();
  if (inliner.issues.length > 0) throw new PlacedError(inliner.issues);
  return {
    document: inliner.study,
    locate(path) {
      for (let length = 1; length <= path.length; length++) {
        const placeOf = inliner.sources.get(path.slice(0, length).join('.'));
        if (placeOf) return placeOf(path.slice(length));
      }
      return locate(path);
    },
  };
}
