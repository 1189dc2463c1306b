import type { z } from 'zod';
import type { Row } from '../../formulas/block.js';
import type { Program } from '../../formulas/program.js';
import type { Range } from '../../formulas/range.js';
import type { Model } from '../../models/model.js';
import type { Contract, ContractSetup } from '../contract.js';
import type { Dependence } from '../dependence.js';

/** The number that a payoff is written on. */
export interface Underlying extends Partial<
  Pick<Contract, 'weights' | 'discontinuity' | 'stateRows' | 'fixings' | 'notices'>
> {
  /** What of the past it depends on: nothing, every simulation step, its own fixings, or the contract's dates. */
  readonly history: 'none' | 'steps' | 'fixings' | 'dates';
  /** Adds its formulas to `update`. */
  attach(update: Program, setup: ContractSetup): UnderlyingPaths;
  /** Where it lies while the prices stay in their ranges, at any time up to `until`. */
  range(prices: readonly Range[], until: number): Range;
}

export interface UnderlyingPaths {
  readonly value: Row;
  /** The current price, where a floating strike can be set at it. */
  readonly current?: Row;
  readonly dependence: Dependence;
}

/** What an underlying may read of the rest of its contract. */
export interface Terms {
  readonly maturity: number;
  readonly exercise: string;
  readonly dates?: unknown;
  readonly knockOut?: unknown;
}

/** A line of the table of underlyings. */
export interface UnderlyingDefinition<Name extends string = string, Fields extends z.ZodRawShape = z.ZodRawShape> {
  readonly name: Name;
  /** The contract's fields that only some underlyings take. All are optional in the schema. */
  readonly fields: Fields;
  /** Throws a `StudyError` for what the schema cannot see. */
  resolve(spec: z.output<z.ZodObject<Fields>> & Terms, model: Model): Underlying;
}
