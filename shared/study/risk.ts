// Reads what a study asks beyond the price: its Greeks, and a field to solve for.
import { z } from 'zod';
import { contractSchema } from '../contracts/index.js';
import { refuse, StudyError } from '../errors.js';
import * as field from '../fields/fields.js';
import { LIMITS } from '../fields/limits.js';
import { suggest } from '../fields/nearest.js';
import { GREEK_KINDS, type GreekKind, type WantedGreeks } from '../methods/findings.js';
import { modelSchema } from '../models/index.js';
import { parametersOf } from '../models/parameters.js';
import { tabulate } from '../numerics/elementary.js';
import { resolveProblem, type Problem, type ProblemSpec } from '../problem/problem.js';
import { isDocument, type Document } from './document.js';
import { parameterIn, withParameters } from './sweep.js';

/** The work of a whole matrix grows with the square of the assets, so beyond these its pairs must be named. */
const MOST_ASSETS_IN_A_MATRIX = 20;
const MOST_PAIRS = 1000;

/** Beyond these, only Greeks that move every asset at once are within reach. */
const MOST_ASSETS_ONE_BY_ONE = 1000;

const asset = z.union([field.count(1, LIMITS.assets), z.string()]);

/** It may be an amount or a proportion, so `30%` is taken too. */
const fieldValue = z.number().min(-LIMITS.largestPrice).max(LIMITS.largestPrice);

export const riskFields = {
  greeks: z
    .union([z.boolean(), z.enum(['all']), z.array(z.enum(GREEK_KINDS)).min(1)])
    .default(false)
    .describe('true for delta, vega and rho; all; or a list of those that are wanted.'),
  greekPairs: z
    .array(z.array(asset).length(2))
    .min(1)
    .max(MOST_PAIRS)
    .optional()
    .describe('The pairs of assets, by name or number from 1, that gamma and correlation are given for.'),
  solve: z
    .strictObject({
      field: z.string().max(200).describe('As a sweep names it, such as contract.constants.coupon.'),
      price: field.amount.describe('The price that it must give.'),
      between: z.array(fieldValue).length(2).optional().describe('The least and the most that it may be.'),
    })
    .optional()
    .describe('Finds the value of a field that gives a price.'),
};

type RiskSpec = z.output<z.ZodObject<typeof riskFields>>;

export type SolveSpec = NonNullable<RiskSpec['solve']>;

/** Why a problem has no Greek of a kind, if it has none. */
function whyAbsent(kind: GreekKind, { spec, model }: Problem): string | undefined {
  if (kind === 'parameters' && parametersOf(spec.model).length === 0)
    return `${spec.model.type} has no fields beyond those that the other Greeks move; remove it`;
  if (kind === 'correlation' && model.assets > 1 && !('correlation' in spec.model))
    return `${spec.model.type} has no correlation for each pair; ask for parameters, which hold marketCorrelation`;
  return undefined;
}

function readPairs(written: NonNullable<RiskSpec['greekPairs']>, { spec, model }: Problem): [number, number][] {
  const { names = [] } = spec.model;
  const pairs = written.map((pair, place): [number, number] => {
    const [i, j] = pair.map((one, side) => {
      const index = typeof one === 'number' ? one - 1 : names.indexOf(one);
      if (index >= 0 && index < model.assets) return index;
      const byName = typeof one === 'string' && names.length > 0;
      const mend = byName ? suggest(one, names) : `give a number from 1 to ${model.assets}, or one of model.names`;
      refuse(['greekPairs', place, side], `is ${JSON.stringify(one)}, which is no asset; ${mend}`);
    });
    if (i === j) refuse(['greekPairs', place], 'names one asset twice; the diagonal is always given, so remove it');
    return i < j ? [i, j] : [j, i];
  });
  return [...new Map(pairs.map((pair) => [pair.join(), pair])).values()];
}

function everyPair(assets: number): [number, number][] {
  return tabulate(assets, (j) => tabulate(j, (i): [number, number] => [i, j])).flat();
}

function refuseOneByOne(kinds: readonly GreekKind[], { contract }: Problem): void {
  const atOnce = contract.pathDependent || contract.discontinuity ? [] : ['delta', 'vega', 'dividend'];
  const able = [...atOnce, 'rho', 'theta'];
  const others = kinds.filter((kind) => !able.includes(kind));
  if (others.length === 0) return;
  refuse(
    'greeks',
    `cannot hold ${others.join(', ')} for this contract on more than ${MOST_ASSETS_ONE_BY_ONE} assets; list some of ${able.join(', ')}`,
  );
}

/** Nothing where no Greeks are wanted. */
export function readGreeks({ greeks, greekPairs }: RiskSpec, problem: Problem): WantedGreeks | undefined {
  const listed: readonly GreekKind[] = Array.isArray(greeks) ? greeks : greeks === true ? ['delta', 'vega', 'rho'] : [];
  listed.forEach((kind, place) => {
    const reason = whyAbsent(kind, problem);
    if (reason) refuse(['greeks', place], `cannot be ${kind}, as ${reason}`);
  });
  const kinds = GREEK_KINDS.filter((kind) => (greeks === 'all' ? !whyAbsent(kind, problem) : listed.includes(kind)));
  const hasMatrix = kinds.includes('gamma') || kinds.includes('correlation');
  if (greekPairs && !hasMatrix)
    refuse('greekPairs', 'is only for gamma and correlation; add one to greeks, or remove it');
  if (kinds.length === 0) return undefined;
  const { assets } = problem.model;
  if (assets > MOST_ASSETS_ONE_BY_ONE) refuseOneByOne(kinds, problem);
  if (greekPairs) return { kinds, pairs: readPairs(greekPairs, problem) };
  if (assets > MOST_ASSETS_IN_A_MATRIX && listed.includes('correlation')) {
    const message = `is missing; beyond ${MOST_ASSETS_IN_A_MATRIX} assets, name the pairs whose correlation is to be moved, as in [[1, 2]]`;
    refuse('greekPairs', message, 'missing');
  }
  return { kinds, pairs: hasMatrix && assets <= MOST_ASSETS_IN_A_MATRIX ? everyPair(assets) : [] };
}

const asDocument = ({ model, contract }: ProblemSpec): Document => ({ model, contract }) as unknown as Document;

/** The value of a field that `checkSolve` has passed. */
export function fieldOf({ spec }: Problem, name: string): number {
  return parameterIn(asDocument(spec), name) as number;
}

/** The problem with a field changed, as a study would have it. Throws a `StudyError` for a value that it cannot take. */
export function withField({ spec }: Problem, name: string, value: number): Problem {
  const { model, contract } = withParameters(asDocument(spec), { [name]: value });
  const parsed = z.object({ model: modelSchema, contract: contractSchema }).safeParse({ model, contract });
  if (!parsed.success) refuse(name, parsed.error.issues[0].message);
  return resolveProblem(parsed.data);
}

/** Counts and settings of the simulation, between whose values there is nothing to find. */
const NOT_SOLVABLE = /^(model\.(assets|maxStep)|contract\.(dates|window|rights)|.*\.(count|asset))$/;

function checkField(name: string, problem: Problem): void {
  const path = ['solve', 'field'];
  const example = 'such as model.volatility or contract.constants.coupon';
  if (!/^(model|contract)[.[]/.test(name)) refuse(path, `must be a field of the model or the contract, ${example}`);
  if (NOT_SOLVABLE.test(name))
    refuse(path, `is ${name}, which is no term of the trade or the market; sweep it instead`);
  const value = parameterIn(asDocument(problem.spec), name);
  if (value === undefined) {
    const cut = name.lastIndexOf('.');
    const parent = parameterIn(asDocument(problem.spec), name.slice(0, cut));
    const known = isDocument(parent) ? Object.keys(parent).map((key) => `${name.slice(0, cut)}.${key}`) : [];
    const mend = known.length > 0 ? `, or ${suggest(name, known)}` : '';
    refuse(path, `is ${name}, which the study does not give; write a value to start from${mend}`);
  }
  if (typeof value === 'number') return;
  const mend = Array.isArray(value) ? `write one number for all, or name an entry, as in ${name}[0]` : 'name one';
  refuse(path, `is ${name}, which is not one number; ${mend}`);
}

export function checkSolve({ field: name, between }: SolveSpec, problem: Problem): void {
  checkField(name, problem);
  if (/^model\.correlation\[/.test(name))
    refuse(
      'solve.field',
      'is one cell of a symmetric matrix; write model.correlation as one number, and solve for that',
    );
  if (between && between[0] >= between[1]) refuse('solve.between', 'must be [low, high], with low under high');
  [fieldOf(problem, name), ...(between ?? [])].forEach((value, place) => {
    try {
      withField(problem, name, value);
    } catch (error) {
      if (!(error instanceof StudyError)) throw error;
      const path = place === 0 ? ['solve', 'field'] : ['solve', 'between', place - 1];
      refuse(path, `cannot set ${name} to ${value}: ${error.issues[0].message}`);
    }
  });
}
