// Every contract is the same few things: state along a path, payments, and choices that may use up a right or end it.
import type { Block, Operand, Row, Schedule } from '../formulas/block.js';
import type { Range } from '../formulas/range.js';
import type { Market } from '../market/market.js';
import type { ContractDate, Timeline } from '../paths/timeline.js';
import type { Dependence, Edge } from './dependence.js';

/** The holder chooses so as to make the value most, and the issuer least. */
export type Side = 'holder' | 'issuer';

/** What a contract sees of a block of paths. */
export interface ContractSetup {
  readonly block: Block;
  readonly timeline: Timeline;
  readonly market: Market;
  readonly prices: readonly Row[];
  /** Each price's mean over the last step, where the simulation knows more of it than its two ends. */
  readonly meanPrices?: readonly Row[];
  readonly discount: Operand;
}

/** A place in the order of a date's events where one side may choose. Amounts are the holder's, discounted to today. */
export interface Choice {
  readonly side: Side;
  /** What taking it pays. Where it is not open, that is −∞ for the holder, or no more than `least`, and ∞ for the issuer. */
  readonly amount: Row;
  /** The holder need not consider an amount up to this: it is not allowed, or is proved to be no better than waiting. */
  readonly least: number | Schedule;
  /** What is paid between this choice and the next, if the contract goes on. */
  readonly thenPaid: Operand;
}

/** One line of the table of cash flows, on its date. */
export interface Booking {
  readonly line: number;
  /** The choice that it is, or that it follows; −1 if it comes before all. */
  readonly choice: number;
  /** Absent for a choice. Otherwise 1 where it happens unless a choice has ended the contract, and 0 elsewhere. */
  readonly happens?: Row;
  readonly amount: Row;
}

/** A contract that makes one payment, on exercise, as the papers' methods need it. */
export interface OptionPaths {
  /** What the strike is compared with; for a custom payoff, the payoff. */
  readonly underlying: Row;
  /** The payoff before it is floored at zero or discounted. */
  readonly moneyness: Row;
  /** What exercise would pay, discounted to today; 0 once knocked out. Whether it is allowed is the timeline's affair. */
  readonly reward: Row;
  readonly alive?: Row;
}

/** A contract's rows in one block. Payments and choices are scratch rows, which hold only at steps that `settle`. */
export interface ContractPaths {
  /** Must run once at every time of the timeline, in order, when the prices have reached it. */
  readonly update: { run(step: number): void };
  /** By step: whether anything may be paid, chosen or ended. */
  readonly settles: readonly boolean[];
  /** By step: whether a choice may be open. An option's choice today is not among them; see `Earnings.rewardToday`. */
  readonly chooses: readonly boolean[];
  /** What a date pays before any choice. */
  readonly paid: Operand;
  readonly choices: readonly Choice[];
  /** A state row, 1 until the contract ends without anyone's choosing, and then 0. Absent where it cannot. */
  readonly alive?: Row;
  /** By step; absent where the contract has no table of cash flows. */
  readonly bookings?: readonly (readonly Booking[])[];
  readonly option?: OptionPaths;
  readonly dependence: Dependence;
  /** The most telling first. */
  readonly edges: readonly Edge[];
  /** What a knock-out watches, where that is not the underlying. */
  readonly watched?: Row;
}

/** A line of the table of cash flows. */
export interface CashFlowLine {
  readonly name: string;
  readonly action: 'pay' | 'redeem' | 'exercise' | 'issuerCall';
  readonly time: number;
}

/** A validated contract, ready to price. */
export interface Contract {
  readonly dates: readonly ContractDate[];
  /** Further times that the timeline must hold, at which it only records a price. */
  readonly fixings?: readonly number[];
  /** How often the holder may exercise. */
  readonly rights: number;
  /** What its value is proved to be at least: 0, or −∞. */
  readonly leastValue: number;
  /** Why it is not one payment on exercise, if it is not, as in "has a rebate". */
  readonly whyNotOnePayment?: string;
  /** Empty where it has no such table. */
  readonly cashFlowLines: readonly CashFlowLine[];
  /** Whether its payments depend on earlier prices. */
  readonly pathDependent: boolean;
  /** Whether it averages over all time, which steps can only approach. */
  readonly averagesContinuously: boolean;
  /** Whether its payments may be in other units than the prices. */
  readonly hasOwnUnits: boolean;
  /** Set where it has already ended without a payment: a sentence that says so. */
  readonly whyWorthless?: string;
  /** Where a path's payoff lies, before it is floored or discounted, while the prices stay in their ranges. */
  payoffRange(prices: readonly Range[], maturity: number): Range;
  /** Set where some payments move with remembered prices, which `payoffRange` overstates. It is that of the others. */
  readonly rangeWithoutMemory?: (prices: readonly Range[]) => Range;
  /** The basket's weights, where the underlying is built on one. */
  readonly weights?: readonly number[];
  /** Why its payments jump as prices move, if they do. */
  readonly discontinuity?: string;
  /** Rows of state that each path carries. */
  readonly stateRows: number;
  readonly warnings: readonly string[];
  /** Sentences on how its fields were read. */
  readonly notices: readonly string[];
  attach(setup: ContractSetup): ContractPaths;
}
