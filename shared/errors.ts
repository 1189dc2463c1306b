/** Keys and list indices from the top of a study file down to one field. */
export type FieldPath = readonly (string | number)[];

/** The kinds of fault that a program may tell apart. Later releases may add to them. */
export type IssueCode =
  | 'missing'
  | 'unknown-key'
  | 'needs-valuation-date'
  | 'before-valuation-date'
  | 'repairable-correlation'
  | 'beyond-simulation';

export interface StudyIssue {
  readonly path: FieldPath;
  /** What is wrong and how to mend it, written to follow the field's name. */
  readonly message: string;
  /** Branch on this, never on the message, whose words may change. A fault of any other kind has none. */
  readonly code?: IssueCode;
  /** For an `unknown-key`, the known key that it resembles, if there is one. */
  readonly suggestion?: string;
}

/** Formats a path as users write it, such as `model.spot[2]`; list indices count from 0. */
export function fieldName(path: FieldPath): string {
  return path.map((key, i) => (typeof key === 'number' ? `[${key}]` : i > 0 ? `.${key}` : key)).join('') || 'study';
}

/** Bad input, found before any work is done. */
export class StudyError extends Error {
  override readonly name = 'StudyError';

  constructor(readonly issues: readonly StudyIssue[]) {
    super(issues.map(({ path, message }) => `${fieldName(path)}: ${message}`).join('\n'));
  }
}

/** Throws a `StudyError` about one field, given as a path or as dotted keys. */
export function refuse(path: FieldPath | string, message: string, code?: IssueCode): never {
  throw new StudyError([{ path: typeof path === 'string' ? path.split('.') : path, message, ...(code && { code }) }]);
}

/** A failure that would recur on every attempt, such as a payoff that yields NaN. It fails one scenario. */
export class PricingError extends Error {
  override readonly name = 'PricingError';
}
