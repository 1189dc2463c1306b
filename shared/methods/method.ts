import type { z } from 'zod';
import type { Estimate } from '../numerics/moments.js';
import type { Problem } from '../problem/problem.js';
import type { Input, ShardKind } from '../shards/shard.js';
import type { Diagnostics } from './findings.js';

/** A policy, the paths of its last fit, and the number of fits before that. */
export interface FittedPolicy {
  readonly policy: Input;
  readonly trainingPaths: number;
  readonly round: number;
}

export interface Settings {
  readonly problem: Problem;
  readonly seed: number;
  /** The wanted width of the 95% interval, relative to the price. */
  readonly tolerance: number;
  /** The study's own, which time steps or continuous exercise may have made another. */
  readonly askedTolerance?: number;
  /** Where set, the tolerance is relative to this price or the contract's own, whichever is more. */
  readonly leastPrice?: number;
  /** A standard error that the caller will add to both bounds' in squares, as a share of the wanted width. */
  readonly otherNoise?: number;
  /** The most work for this pricing, in nanoseconds by fixed rules. Whoever prices several problems shares it out. */
  readonly budget?: number;
  /** The budget that the study needs, if this pricing's tolerance takes `work`. Left out, the two are the same. */
  readonly budgetFor?: (work: number) => number;
  /**
   * Substeps that are known to price the problem within its tolerance. A policy loses only the square of such an error,
   * so its gap is measured on no more.
   */
  readonly roughSubsteps?: number;
  /** A policy for this problem's dates that `regression` may start from. */
  readonly fitted?: FittedPolicy;
}

/** What a method works with. It plans and merges; all heavy work goes through `run`. */
export interface PricingContext extends Settings {
  /** Runs shards side by side, with the problem and `inputs` as their inputs, and gives their results in order. */
  run<Request extends object, Result>(
    kind: ShardKind<Request, Result>,
    requests: readonly NoInfer<Request>[],
    inputs?: Readonly<Record<string, Input>>,
  ): Promise<Result[]>;
  /** As `run`, but hands over each result in order and lets go of it: for results too large to hold together. */
  stream<Request extends object, Result>(
    kind: ShardKind<Request, Result>,
    requests: readonly NoInfer<Request>[],
    inputs?: Readonly<Record<string, Input>>,
  ): AsyncIterable<Result>;
  /** The same context for a related problem, or for other settings. */
  with(changes: Partial<Settings>): PricingContext;
}

/** What paths have shown of a policy that passes up any exercise of an option today. */
export interface PolicyTrial {
  readonly policy: Input;
  readonly trainingPaths: number;
  readonly value: Estimate;
  /** Both sides' duality gaps together, and the share of that which is only inner noise. */
  readonly gap: Estimate;
  readonly noiseShare: number;
  /** Nanoseconds for one path. */
  readonly pathCost: number;
  /** Years that a path lasts, on average. */
  readonly life: number;
  /** By step, the share of paths that exercise. */
  readonly exercised: readonly number[];
}

/** The rule behind a lower bound. */
export interface ExerciseRule {
  /** The dates and steps that it was fitted on. */
  readonly problem: Problem;
  /** Absent where it exercises today. */
  readonly policy?: Input;
  readonly trial: PolicyTrial;
  /** Nanoseconds that the price took. */
  readonly work: number;
}

/** What a method found. Prices are discounted to today. */
export interface Pricing {
  readonly price: number;
  readonly lower: Estimate;
  readonly upper?: Estimate;
  /** Left out, it is estimated on plain paths. */
  readonly european?: Estimate;
  readonly direct?: number;
  /** What Greeks are found with, from a method that gives them. */
  readonly exerciseRule?: ExerciseRule;
  /** Left out, it follows from the bounds. */
  readonly interval?: readonly [number, number];
  /** Where steps are not exact: the error that a value would have without substeps, and the standard error of that. */
  readonly wholeStepError?: Estimate;
  /** Whole sentences that say what to do. */
  readonly warnings: readonly string[];
  /** Those of them that only say why its own interval is too wide. */
  readonly widthWarnings?: readonly string[];
  readonly diagnostics: Diagnostics;
}

/** A line of the table of methods. */
export interface MethodDefinition<Schema extends z.ZodObject = z.ZodObject> {
  /** Its `type` and its options. */
  readonly schema: Schema;
  readonly shards: readonly ShardKind[];
  /** Set where its pricings have an `exerciseRule`. */
  readonly givesGreeks?: boolean;
  /** Set where it prices any contract. Any other method is only given those that make one payment, on exercise. */
  readonly pricesAnyContract?: boolean;
  /** Set where the method reaches continuous exercise itself; otherwise it is extrapolated from Bermudan grids. */
  readonly pricesAmerican?: boolean;
  /** Why it cannot price a problem, as in "needs a basket", or nothing if it can. */
  refusal?(problem: Problem, options: z.output<Schema>): string | undefined;
  /** One line on the work to expect, for `snellgrid check`. */
  describeWork(problem: Problem, options: z.output<Schema>): string;
  /** The problem has at least one step. Throws a `PricingError` rather than return a price that it doubts. */
  price(context: PricingContext, options: z.output<Schema>): Promise<Pricing>;
}
