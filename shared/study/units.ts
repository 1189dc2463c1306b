// Brings a study's values to the form that the schemas check: plain numbers in the right units, and exact words.
import { z } from 'zod';
import { fieldName, type FieldPath, type StudyIssue } from '../errors.js';
import type { Calendar } from '../fields/calendar.js';
import { unitOf, type Unit } from '../fields/fields.js';
import type { Json } from '../fields/json.js';
import { DATE_MEND, parseDate, parseQuantity, shifted, valueOf } from '../fields/quantities.js';
import { dateRange, SHORT_LAST_PERIOD } from '../fields/schedule.js';
import { calendarRange } from './calendar-range.js';
import { folded, isDocument } from './document.js';
import { MOST_ISSUES, show } from './explain.js';
import { choicesOf, elementOf, entryOf, formsOf, objectForm, type Schema } from './forms.js';
import { CASH_DIVIDENDS } from './guesses.js';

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

function askAboutPerCent(value: number, path: FieldPath): Complaint {
  const [meant, literal] = [`${value}% or ${shifted(value, -2)}`, `${shifted(value, 2)}%`];
  const orCash = path[1] === 'dividend' ? `; ${CASH_DIVIDENDS}` : '';
  return {
    message: `is ${value}, which is ${literal} a year. Did you mean ${value} per cent? Write ${meant} if so, or ${literal} if not${orCash}`,
  };
}

const isTime = (unit: Unit): boolean => unit === 'time' || unit === 'date';

function yearsUntil(text: string, unit: Unit, calendar: Calendar | undefined): number | Complaint {
  const day = parseDate(text);
  if (day === undefined) return { message: `is ${show(text)}; ${DATE_MEND}` };
  if (!calendar) {
    return {
      message: 'is a date, which needs a valuationDate at the top of the study; add one',
      code: 'needs-valuation-date',
    };
  }
  return day < calendar.today && unit !== 'date'
    ? { message: `is ${text}, before the valuationDate; give a later date`, code: 'before-valuation-date' }
    : calendar.yearsUntil(day);
}

function readNumber(text: string, unit: Unit, calendar: Calendar | undefined): number | string | Complaint {
  if (isTime(unit) && /^\d+[-/. ]\w+[-/. ]\d+/.test(text)) return yearsUntil(text, unit, calendar);
  const quantity = parseQuantity(text);
  if (!quantity) {
    if (/^-?\d+[,_' ]\d/.test(text))
      return { message: `is ${show(text)}; write numbers with a decimal point and no separators` };
    return isTime(unit) ? { message: `is ${show(text)}; give years, a tenor such as 6M, or a date` } : text;
  }
  if (quantity.suffix === '%' && (unit === 'amount' || isTime(unit))) {
    return {
      message: `is ${show(text)}, but is not a proportion; give ${isTime(unit) ? 'years' : 'a count, or an amount in price units'}`,
    };
  }
  return (quantity.suffix === 'M' || quantity.suffix === 'D') && !isTime(unit) ? text : valueOf(quantity);
}

/** Reads the points of one study. Lists that they share, such as a matrix, are read once. */
export class UnitReader {
  /** What the user should know of how the study was read. */
  readonly notices = new Set<string>();
  private readonly lists = new WeakMap<object, { element: Schema; result: Json[] }>();

  /**
   * With `keepPerCent`, a value such as `400%` stays as it is, because the
   * plain number would draw a question when it is read again.
   */
  constructor(
    private readonly calendar: Calendar | undefined,
    private readonly keepPerCent = false,
  ) {}

  /** Adds to `issues` what cannot be read. That, and all that the schema does not know, is left as it is. */
  read(schema: Schema, value: Json, issues: StudyIssue[], path: FieldPath = []): Json {
    if (Array.isArray(value)) return this.readList(elementOf(schema), value, issues, path);
    if (isDocument(value)) {
      const form = objectForm(schema, value);
      const entry = entryOf(schema);
      const fields = { ...value };
      for (const key in fields) {
        const inner = form && Object.hasOwn(form.shape, key) ? form.shape[key] : entry;
        if (inner) fields[key] = this.read(inner, fields[key], issues, [...path, key]);
      }
      const stepped = form === dateRange && this.calendar && calendarRange(value, fields.to, this.calendar);
      if (stepped) {
        if (stepped.endsShort) this.notices.add(`${fieldName(path)} ${SHORT_LAST_PERIOD}.`);
        return stepped.times;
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
      if (field) return looksLikePerCent(value, field) ? askAboutPerCent(value, path) : value;
      return forms[0] instanceof z.ZodString ? String(value) : value;
    }
    const text = value.trim();
    if (forms[0] instanceof z.ZodBoolean) return BOOLEANS.get(folded(text)) ?? value;
    const choice = choicesOf(schema).find((word) => folded(word) === folded(text));
    if (choice !== undefined || !field) return choice ?? value;
    // A field that takes a name or a formula as well as a number.
    const mayBeWords = forms.some((form) => form instanceof z.ZodString);
    if (mayBeWords && (isTime(unitOf(field)) ? /^[a-z_]/i.test(text) : !parseQuantity(text))) return value;
    // Weights may be quantities or shares of a whole.
    const number = readNumber(text, path.includes('weights') ? 'fraction' : unitOf(field), this.calendar);
    if (typeof number !== 'number' || !looksLikePerCent(number, field)) return number;
    if (parseQuantity(text)?.suffix !== '%') return askAboutPerCent(number, path);
    return this.keepPerCent ? `${shifted(number, 2)}%` : number;
  }
}
