// Brings a study's values to the form that the schemas check: plain numbers in the right units, and exact words.
import { z } from 'zod';
import type { FieldPath, StudyIssue } from '../errors.js';
import { unitOf, type Unit } from '../fields/fields.js';
import type { Json } from '../fields/json.js';
import { DATE_MEND, DAYS_A_YEAR, parseDate, parseQuantity, shifted, valueOf } from '../fields/quantities.js';
import { folded, isDocument } from './document.js';
import { MOST_ISSUES, show } from './explain.js';
import { choicesOf, elementOf, formsOf, objectForm, type Schema } from './forms.js';

/** What is wrong with a value. */
type Complaint = Omit<StudyIssue, 'path'>;

const BOOLEANS = new Map(Object.entries({ true: true, yes: true, false: false, no: false }));

/** Plain numbers beyond these draw a question. Lower limits would catch more slips, and question more true values. */
const HIGHEST_PLAIN = { volatility: 3, rate: 1 };

/** Whether a plain number was more likely meant in per cent. A field with an upper limit is left to that. */
function looksLikePerCent(value: number, field: z.ZodNumber): boolean {
  if (!Number.isFinite(value) || (field.maxValue ?? Infinity) < Number.MAX_VALUE) return false;
  if (unitOf(field) === 'volatility') return value > HIGHEST_PLAIN.volatility;
  return unitOf(field) === 'rate' && Math.abs(value) >= HIGHEST_PLAIN.rate;
}

function askAboutPerCent(value: number): Complaint {
  const [meant, literal] = [`${value}% or ${shifted(value, -2)}`, `${shifted(value, 2)}%`];
  return {
    message: `is ${value}, which is ${literal} a year. Did you mean ${value} per cent? Write ${meant} if so, or ${literal} if not`,
  };
}

function yearsUntil(text: string, today: number | undefined): number | Complaint {
  const day = parseDate(text);
  if (day === undefined) return { message: `is ${show(text)}; ${DATE_MEND}` };
  if (today === undefined)
    return {
      message: 'is a date, which needs a valuationDate at the top of the study; add one',
      code: 'needs-valuation-date',
    };
  return day < today
    ? { message: `is ${text}, before the valuationDate; give a later date`, code: 'before-valuation-date' }
    : (day - today) / DAYS_A_YEAR;
}

function readNumber(text: string, unit: Unit, today: number | undefined): number | string | Complaint {
  if (unit === 'time' && /^\d+[-/. ]\w+[-/. ]\d+/.test(text)) return yearsUntil(text, today);
  const quantity = parseQuantity(text);
  if (!quantity) {
    if (/^-?\d+[,_' ]\d/.test(text))
      return { message: `is ${show(text)}; write numbers with a decimal point and no separators` };
    return unit === 'time' ? { message: `is ${show(text)}; give years, a tenor such as 6M, or a date` } : text;
  }
  if (quantity.suffix === '%' && (unit === 'amount' || unit === 'time')) {
    return {
      message: `is ${show(text)}, but is not a proportion; give ${unit === 'time' ? 'years' : 'a count, or an amount in price units'}`,
    };
  }
  return (quantity.suffix === 'M' || quantity.suffix === 'D') && unit !== 'time' ? text : valueOf(quantity);
}

/** Reads the points of one study. Lists that they share, such as a matrix, are read once. */
export class UnitReader {
  private readonly lists = new WeakMap<object, { element: Schema; result: Json[] }>();

  /**
   * `today` is the valuation date's day. With `keepPerCent`, a value such as `400%` stays as it is, because the
   * plain number would draw a question when it is read again.
   */
  constructor(
    private readonly today: number | undefined,
    private readonly keepPerCent = false,
  ) {}

  /** Adds to `issues` what cannot be read. That, and all that the schema does not know, is left as it is. */
  read(schema: Schema, value: Json, issues: StudyIssue[], path: FieldPath = []): Json {
    if (Array.isArray(value)) return this.readList(elementOf(schema), value, issues, path);
    if (isDocument(value)) {
      const shape = objectForm(schema, value)?.shape ?? {};
      const fields = { ...value };
      for (const key in fields) {
        if (Object.hasOwn(shape, key)) fields[key] = this.read(shape[key], fields[key], issues, [...path, key]);
      }
      return fields;
    }
    const result =
      value === null || typeof value === 'boolean' ? value : this.readScalar(schema, value as string | number, path);
    if (typeof result !== 'object' || result === null) return result;
    if (issues.length < MOST_ISSUES) issues.push({ path, ...result });
    return value;
  }

  private readList(element: Schema | undefined, list: Json[], issues: StudyIssue[], path: FieldPath): Json[] {
    if (!element) return list;
    const known = this.lists.get(list);
    if (known?.element === element) return known.result;
    const before = issues.length;
    // A shortcut for the million entries of a large matrix.
    const isNumeric = formsOf(element)[0] instanceof z.ZodNumber;
    const isPlain = (item: Json): boolean => isNumeric && typeof item === 'number' && Math.abs(item) < 1;
    const result = list.map((item, i) => (isPlain(item) ? item : this.read(element, item, issues, [...path, i])));
    if (issues.length === before && before < MOST_ISSUES) this.lists.set(list, { element, result });
    return result;
  }

  private readScalar(schema: Schema, value: string | number, path: FieldPath): string | number | boolean | Complaint {
    const forms = formsOf(schema);
    const field = forms.find((form) => form instanceof z.ZodNumber);
    if (typeof value === 'number') {
      if (field) return looksLikePerCent(value, field) ? askAboutPerCent(value) : value;
      return forms[0] instanceof z.ZodString ? String(value) : value;
    }
    const text = value.trim();
    if (forms[0] instanceof z.ZodBoolean) return BOOLEANS.get(folded(text)) ?? value;
    const choice = choicesOf(schema).find((word) => folded(word) === folded(text));
    if (choice !== undefined || !field) return choice ?? value;
    // Weights may be quantities or shares of a whole.
    const number = readNumber(text, path.includes('weights') ? 'fraction' : unitOf(field), this.today);
    if (typeof number !== 'number' || !looksLikePerCent(number, field)) return number;
    if (parseQuantity(text)?.suffix !== '%') return askAboutPerCent(number);
    return this.keepPerCent ? `${shifted(number, 2)}%` : number;
  }
}
