// The projected policy on the basket's true paths: the hitting time (equation 51) and the delta martingale (49, 50).
import type { Row } from '../../formulas/block.js';
import { Program } from '../../formulas/program.js';
import { arena, kernels } from '../../kernels/paths.js';
import { mergeMoments, momentsOf, NO_MOMENTS } from '../../numerics/moments.js';
import { Simulation } from '../../problem/simulation.js';
import { Walk, type StoppingRule } from '../../problem/walk.js';
import { proto, type Complete } from '../../shards/messages.js';
import { defineShard, type ShardContext } from '../../shards/shard.js';
import { Frame } from './frame.js';
import { OUTERMOST } from './grid.js';

export type Policy = Complete<proto.ProjectionPolicy>;

const decodePolicy = (bytes: Uint8Array): Policy => proto.ProjectionPolicy.decode(bytes);

/** Stops in the exercise region, and holds the projected delta of the basket until then. */
class ProjectedRule implements StoppingRule {
  readonly stops: Row;
  private readonly decision: Program;
  private readonly delta: Row;
  private hedging?: Program;

  constructor(
    private readonly simulation: Simulation,
    { width, lows, highs, deltas }: Policy,
  ) {
    const { block, option, problem } = simulation;
    const frame = new Frame(problem);
    const axes = problem.timeline.times.map((time) => frame.axisAt(time));
    const tables = arena.store(deltas);
    const entries = deltas.length / 4 / problem.timeline.steps;

    this.decision = new Program(block);
    const now = this.decision
      .with({ basket: option.underlying, width, outermost: OUTERMOST, entries })
      .with({ low: (step) => lows[step], high: (step) => highs[step] })
      .with({ origin: (step) => axes[step].origin, unit: (step) => axes[step].unit });
    this.stops = now.keep('(low <= basket) * (basket <= high)');
    const position = now
      .define({ y: frame.coordinateFormula })
      .keep('(y / sqrt(width^2 + y^2) + outermost) * ((entries - 1) / (2 * outermost))');
    const delta = (this.delta = block.state());
    this.decision.call((step) =>
      kernels.interpolate(tables + 4 * entries * step, entries, position.address, delta.address, block.count),
    );
  }

  decide(step: number): void {
    this.decision.run(step);
  }

  control(step: number, cash: Row): void {
    if (!this.hedging) {
      const { block, model, problem } = this.simulation;
      const { weights } = new Frame(problem);
      this.hedging = new Program(block);
      this.hedging
        .with({ cash, delta: this.delta, weights, moves: model.moves })
        .set(cash, 'cash - delta * sum(weights * moves)');
    }
    this.hedging.run(step);
  }
}

function setUp({ problem, input }: ShardContext): [Simulation, ProjectedRule] {
  const simulation = new Simulation(problem);
  return [simulation, new ProjectedRule(simulation, input('policy', decodePolicy))];
}

export const primalShard = defineShard('projection', 'primal', {
  run: (paths, context) => new Walk(...setUp(context)).earn(paths),
});

export const dualShard = defineShard('projection', 'dual', {
  run(paths, context) {
    const [simulation, rule] = setUp(context);
    const { block, option } = simulation;
    const { canExercise, steps } = context.problem.timeline;
    const [cash, best] = block.states(2, [0, -Infinity]);
    // No best rule stops for nothing before maturity, so those dates need not count.
    const record = new Program(block);
    record
      .with({ cash, best, reward: option.reward, last: (step) => Number(step === steps) })
      .set(best, 'if((reward > 0) + last, max(best, reward + cash), best)');

    let moments = NO_MOMENTS;
    for (const batch of simulation.batches(paths)) {
      simulation.start(batch);
      for (let step = 0; step < steps; step++) {
        rule.decide(step);
        simulation.advance(step);
        rule.control(step, cash);
        if (canExercise[step + 1]) record.run(step + 1);
      }
      moments = mergeMoments(moments, momentsOf(block.read(best)));
    }
    return moments;
  },
});
