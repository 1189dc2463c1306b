import type { z } from 'zod';
import type { Block, Operand, Row } from '../formulas/block.js';
import type { Program } from '../formulas/program.js';
import type { Range } from '../formulas/range.js';
import type { Model } from '../models/model.js';
import type { ContractDate, Timeline } from '../paths/timeline.js';
import type { Dependence } from './dependence.js';

/** What a contract sees of a block of paths. */
export interface ContractSetup {
  readonly block: Block;
  readonly timeline: Timeline;
  readonly prices: readonly Row[];
  /** Each price's mean over the last step, where the simulation knows more of it than its two ends. */
  readonly meanPrices?: readonly Row[];
  readonly discount: Operand;
}

/** A contract's rows in one block. They are scratch rows, which `update` fills. */
export interface ContractPaths {
  /** What the strike is compared with; for a custom payoff, the payoff. */
  readonly underlying: Row;
  /** The payoff before it is floored at zero or discounted. */
  readonly moneyness: Row;
  /** What exercise would pay, discounted to today; 0 once knocked out. Whether it is allowed is the timeline's affair. */
  readonly reward: Row;
  /** A state row, 1 until the path is knocked out and then 0. Absent without a knock-out. */
  readonly alive?: Row;
  /** Must run once at every time of the timeline, in order, when the prices have reached it. */
  readonly update: Program;
  readonly dependence: Dependence;
  /** What a knock-out watches, where that is not the underlying. */
  readonly watched?: Row;
}

/** A validated contract, ready to price. */
export interface Contract {
  readonly dates: readonly ContractDate[];
  /** Further times that the timeline must hold, at which it only records a price. */
  readonly fixings?: readonly number[];
  /** Whether the reward depends on earlier prices. */
  readonly pathDependent: boolean;
  /** Whether it averages over all time, which steps can only approach. */
  readonly averagesContinuously: boolean;
  /** Whether the payoff may be in other units than the prices. */
  readonly hasOwnUnits: boolean;
  /** Set where it has already ended without a payment: a sentence that says so. */
  readonly whyWorthless?: string;
  /** Where the payoff lies, before it is floored or discounted, while the prices stay in their ranges. */
  payoffRange(prices: readonly Range[], maturity: number): Range;
  /** The basket's weights, where the underlying is built on one. */
  readonly weights?: readonly number[];
  /** Why the reward jumps as prices move, if it does. */
  readonly discontinuity?: string;
  /** Rows of state that each path carries. */
  readonly stateRows: number;
  readonly warnings: readonly string[];
  /** Sentences on how its fields were read. */
  readonly notices: readonly string[];
  attach(setup: ContractSetup): ContractPaths;
}

/** The number that a payoff is written on. */
export interface Underlying extends Partial<Pick<Contract, 'weights' | 'discontinuity' | 'stateRows'>> {
  /** What of the past it depends on: nothing, every simulation step, or the contract's dates. */
  readonly history: 'none' | 'steps' | 'dates';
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

/** A line of the table of underlyings. */
export interface UnderlyingDefinition<Name extends string = string, Fields extends z.ZodRawShape = z.ZodRawShape> {
  readonly name: Name;
  /** The contract's fields that only some underlyings take. All are optional in the schema. */
  readonly fields: Fields;
  /** Throws a `StudyError` for what the schema cannot see. */
  resolve(spec: z.output<z.ZodObject<Fields>>, model: Model): Underlying;
}
