// A problem whose paths are drawn in a moved market, while its policy sees the market that it was fitted in.
import { forEachAsset } from '../../fields/fields.js';
import type { Json } from '../../fields/json.js';
import { Block, Row, type Operand } from '../../formulas/block.js';
import { marketOf, type Market } from '../../market/market.js';
import { resolveModel, type ModelSpec } from '../../models/index.js';
import type { Model, ModelPaths, PathSetup } from '../../models/model.js';
import { parametersOf } from '../../models/parameters.js';
import type { Curve } from '../../numerics/curve.js';
import { sum, tabulate } from '../../numerics/elementary.js';
import { RandomSource } from '../../paths/random.js';
import type { Problem } from '../../problem/problem.js';
import type { Document } from '../../study/document.js';
import { parameterIn, withParameters } from '../../study/sweep.js';
import { aged, agedContract } from './ageing.js';
import { mixingAsMoved } from './moved-correlation.js';

/** A change in one input; see `Move` in risk.proto. */
export interface Move {
  readonly input: string;
  readonly assets: readonly number[];
  readonly by: number;
}

function totalOf(moves: readonly Move[], name: string): number {
  return sum(moves.filter(({ input }) => input === name).map(({ by }) => by));
}

function byAsset(moves: readonly Move[], name: string, assets: number): number[] {
  const shifts = tabulate(assets, () => 0);
  for (const move of moves) if (move.input === name) shifts[move.assets[0]] += move.by;
  return shifts;
}

/** A model's own field, with an entry for each asset. */
export function parameterValues({ spec, model }: Problem, name: string): readonly number[] {
  return forEachAsset(parameterIn(spec.model as unknown as Document, name) as number | number[], model.assets);
}

function withMovedParameters(problem: Problem, moves: readonly Move[]): Problem {
  const { spec } = problem;
  const moved = parametersOf(spec.model).filter(({ name }) => moves.some(({ input }) => input === name));
  if (moved.length === 0) return problem;
  const fields = moved.map(({ name, isPerAsset }): [string, Json] => {
    const values = parameterValues(problem, name);
    if (!isPerAsset) return [name, values[0] + totalOf(moves, name)];
    return [name, byAsset(moves, name, values.length).map((by, i) => values[i] + by)];
  });
  const model = withParameters(spec.model as unknown as Document, Object.fromEntries(fields)) as unknown as ModelSpec;
  return { ...problem, spec: { ...spec, model }, model: resolveModel(model) };
}

function movedMarket(market: Market, moves: readonly Move[]): Market {
  const each = (name: string): number[] => byAsset(moves, name, market.spots.length);
  const shifted = (curve: Curve, by: number): Curve => (by === 0 ? curve : curve.map((x) => x + by));
  return marketOf({
    ...market,
    spots: each('spot').map((by, i) => market.spots[i] + by),
    volatilityShifts: each('volatility').map((by, i) => market.volatilityShifts[i] + by),
    yields: each('dividend').map((by, i) => shifted(market.yields[i], by)),
    interest: shifted(market.interest, totalOf(moves, 'rate')),
  });
}

/** The smallest block there is. */
const TOKEN_PATHS = 32;

/** Which features a policy has depends on whether the assets' volatilities are alike, so it must see the unmoved ones. */
function unmovedVolatilities(model: Model, setup: PathSetup, moved: ModelPaths): readonly Operand[] {
  if (moved.volatilities[0] instanceof Row) return moved.volatilities;
  const block = new Block(TOKEN_PATHS);
  return model.simulate({ timeline: setup.timeline, block, random: new RandomSource(block), market: model.market })
    .volatilities;
}

/**
 * Control variates keep their mean of zero there: they are made of the moved prices' own innovations, and of shocks
 * whose correlation is the one that the policy is shown. Time passes over the first `ageingSteps`.
 */
export function movedProblem(problem: Problem, moves: readonly Move[], ageingSteps = 0): Problem {
  if (moves.length === 0) return problem;
  const inner = withMovedParameters(problem, moves);
  const market = movedMarket(inner.model.market, moves);
  const pair = moves.find(({ input }) => input === 'correlation');
  const [age, until] = [totalOf(moves, 'time'), problem.timeline.times[ageingSteps]];

  function simulate(moved: Model, unmoved: Model, setup: PathSetup): ModelPaths {
    const timeline = age === 0 ? setup.timeline : aged(setup.timeline, age, until);
    const mixing = pair && mixingAsMoved(setup, pair.assets, pair.by, totalOf(moves, 'shrinkage'));
    // Importance sampling comes in through the correlation that it hands down.
    const { correlation } = mixing ?? setup.market;
    const paths = moved.simulate({ ...setup, timeline, market: { ...market, correlation } });
    return {
      ...paths,
      shocks: mixing?.unmovedShocks ?? paths.shocks,
      volatilities: unmovedVolatilities(unmoved, setup, paths),
    };
  }

  const contract = age === 0 ? problem.contract : agedContract(problem, age, until);
  return {
    ...problem,
    model: { ...problem.model, market: { ...problem.model.market, correlation: market.correlation } },
    contract: { ...contract, attach: (setup) => contract.attach({ ...setup, market }) },
    drawnFrom(modelOf) {
      const [moved, unmoved] = [inner, problem].map(modelOf);
      return { ...unmoved, simulate: (setup) => simulate(moved, unmoved, setup) };
    },
  };
}
