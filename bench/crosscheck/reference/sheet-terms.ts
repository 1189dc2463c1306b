// The term sheets that the reference understands, under the study's field names.
import type { Formula } from './formula.js';

interface Span {
  readonly from: number;
  readonly to: number;
}

/** A string names a schedule. */
export type Dates =
  number | string | readonly number[] | (Span & { readonly count: number }) | (Span & { readonly step: number });

export const PAYING_ACTIONS = ['pay', 'redeem', 'exercise', 'issuerCall'] as const;
export type PayingAction = (typeof PAYING_ACTIONS)[number];

/** It has exactly one action: `set`, or a paying one. */
export interface SheetEvent extends Readonly<Partial<Record<PayingAction, Formula>>> {
  readonly name?: string;
  readonly dates: Dates;
  readonly when?: Formula;
  readonly set?: Readonly<Record<string, Formula>>;
  readonly values?: Readonly<Record<string, readonly number[]>>;
  readonly paidAfter?: number;
}

export interface SheetTerms {
  readonly type: 'term-sheet';
  readonly rights?: number;
  readonly constants?: Readonly<Record<string, number | readonly number[]>>;
  readonly schedules?: Readonly<Record<string, Dates>>;
  readonly define?: Readonly<Record<string, Formula>>;
  readonly state?: Readonly<Record<string, number>>;
  readonly events: readonly SheetEvent[];
}
