// A control variate for crossing an edge in one step. The value jumps there, which no polynomial follows.
import type { Edge } from '../../../contracts/dependence.js';
import { withGradient } from '../../../formulas/adjoint.js';
import type { Row } from '../../../formulas/block.js';
import type { Term } from '../../../formulas/link.js';
import { kernels } from '../../../kernels/paths.js';
import type { Basis } from './basis.js';

/** Each edge costs about as much as a step. With more assets, another than the nearest often crosses instead. */
const MOST = { edges: 2, assets: 12 };

/** No normal is drawn from this many standard deviations out. */
const OUT_OF_REACH = 8;

/** Where the assets' moves cancel to less than this of their variance, float32 leaves too little of it to standardise by. */
const LEAST_VARIANCE = 1e-3;

/**
 * A crossing counts as this share of a step's move, so that the fit's penalty weighs about as much as one crossing. At
 * full size, a cell that saw none would give it a huge coefficient, and wreck the first path to cross.
 */
const CROSSING_SIZE = 0.5;

/** An edge before a step, in terms that outlast it. */
interface Approach {
  /** `OUT_OF_REACH` less the standard deviations to the edge; 0 where it is further, or is not watched. */
  readonly nearness: Row;
  /** The weights of the shocks in the standard normal that leads towards it. */
  readonly towards: readonly Term[];
  /** The margin's sign. */
  readonly side: Term;
}

function approachOf({ before, block, paths, problem }: Basis, edge: Edge): Approach {
  const { proportional, market } = problem.model;
  const { value: margin, gradient } = withGradient(before, edge.margin, paths.prices, edge.names);
  const moving = before
    .with({ gradient, S: paths.prices, sigma: paths.jumps?.diffusive ?? paths.volatilities })
    .define({ loadings: proportional ? 'gradient * S * sigma' : 'gradient * sigma' })
    .define({ perSize: '1 / sum(abs(loadings))', shares: 'loadings * perSize' });
  const variance = market.correlation.varianceOf(before, moving.list('shares'));
  const now = moving
    .with({ margin, variance, isWatched: edge.isWatched, dt: problem.timeline.dt, OUT_OF_REACH, LEAST_VARIANCE })
    .define({
      perDeviation: '1 / sqrt(variance)',
      distance: 'abs(margin) * perSize * perDeviation * (1 / sqrt(dt))',
      side: 'if(margin > 0, 1, -1)',
    });
  const nearness = now.set(block.state(), '(variance > LEAST_VARIANCE) * isWatched * max(OUT_OF_REACH - distance, 0)');
  // A margin that is undefined, or does not move, stays out of reach.
  before.call(() => kernels.zeroNonFinite(nearness.address, block.count));
  return { nearness, towards: now.holdAll('shares * (-side * perDeviation)'), side: now.hold('side') };
}

/** The margin is taken to move linearly with the shocks. The chance that it then turns is exact, however poor the likeness. */
function addEdge(basis: Basis, edge: Edge): void {
  const { after, block, paths, problem, likelihoodRatio: ratio } = basis;
  const { dt, maturity } = problem.timeline;
  const [distance, crosses, chance] = block.scratches(3);
  // Under constant drifts it is the unshifted shocks that move the prices, and they need the likelihood ratio.
  const { shocks } = paths.unshifted ?? paths;
  const step = after.with({ ...approachOf(basis, edge), distance, crosses, chance, shocks, ratio, OUT_OF_REACH });
  step.set(distance, 'OUT_OF_REACH - nearness');
  step.set(crosses, '(nearness > 0) * (sum(towards * shocks) > distance)');
  after.call(() => {
    kernels.zeroNonFinite(crosses.address, block.count);
    kernels.normalTail(distance.address, chance.address, block.count);
  });
  const size = step
    .with({ CROSSING_SIZE, relativeMove: problem.priceDeviation / problem.level, dt, maturity })
    .value('CROSSING_SIZE * relativeMove * sqrt(dt / maturity)');
  basis.controlVariates.push(step.with({ size }).keep('side * (chance - crosses) * ratio * size'));
}

/** They come on top of the usual room, since none of the others can be spared for them. */
export function addEdges(basis: Basis): void {
  if (basis.problem.model.assets > MOST.assets) return;
  for (const edge of basis.simulation.contract.edges.slice(0, MOST.edges)) addEdge(basis, edge);
}
