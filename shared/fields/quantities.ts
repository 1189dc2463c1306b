// Numbers as people write them: `20%`, `50bp`, `6M`, `2027-06-18`.

/** A number and the size of what it counts. Years are kept as months and weeks as days, so that both stay whole. */
export interface Quantity {
  readonly count: number;
  readonly suffix: '' | '%' | 'M' | 'D';
}

export const DAYS_A_YEAR = 365;
export const DAY_MILLISECONDS = 86_400_000;

const DECIMAL = String.raw`[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?`;
const QUANTITY = new RegExp(String.raw`^(${DECIMAL})\s*(%|bps?|[dwmy])?$`, 'i');

/** Moves the decimal point, where a product would round: 7% is the 0.07 that a user would write. */
export function shifted(value: number, places: number): number {
  const [digits, exponent] = value.toExponential().split('e');
  return Number(`${digits}e${Number(exponent) + places}`);
}

export function parseQuantity(source: string): Quantity | undefined {
  const text = source.trim().replace(/^[−–]/, '-');
  const compound = /^(\d+)y\s*(\d+)m$/i.exec(text);
  if (compound) return { count: 12 * Number(compound[1]) + Number(compound[2]), suffix: 'M' };
  const [, digits, written = ''] = QUANTITY.exec(text) ?? [];
  const [count, suffix] = [Number(digits), written.toUpperCase()];
  if (!Number.isFinite(count)) return undefined;
  if (suffix.startsWith('BP')) return { count: shifted(count, -2), suffix: '%' };
  if (suffix === 'Y') return { count: Number((12 * count).toPrecision(15)), suffix: 'M' };
  if (suffix === 'W') return { count: 7 * count, suffix: 'D' };
  return { count, suffix: suffix as Quantity['suffix'] };
}

/** How many of a suffix make 1, or a year. */
export const PER_UNIT = { '': 1, '%': 100, M: 12, D: DAYS_A_YEAR } as const;

/** As a fraction, or in years. */
export function valueOf({ count, suffix }: Quantity): number {
  return suffix === '%' ? shifted(count, -2) : count / PER_UNIT[suffix];
}

/** The day's number, for an ISO date that the calendar has. Midnight UTC, as JSON writes a date, counts too. */
export function parseDate(text: string): number | undefined {
  const [, date] = /^(\d{4}-\d\d-\d\d)(?:[T ]00:00(?::00(?:\.0+)?)?Z?)?$/i.exec(text.trim()) ?? [];
  const time = new Date(`${date}T00:00:00Z`);
  return date && time.toJSON()?.startsWith(date) ? time.getTime() / DAY_MILLISECONDS : undefined;
}

export const DATE_MEND = 'write a date of the calendar as year-month-day, such as 2027-06-18';
