import type { Row } from '../../formulas/block.js';
import { Program } from '../../formulas/program.js';
import { kernels } from '../../kernels/paths.js';
import type { Model } from '../../models/model.js';
import type { PathRange } from '../../paths/random.js';
import type { Problem } from '../../problem/problem.js';
import { simulateShifted } from '../../problem/sampling.js';
import { Simulation } from '../../problem/simulation.js';
import { Turnover } from '../../problem/turnover.js';
import { likelihoodAt, type Mixture } from './mixture.js';

/** A path as a scout saw it. */
export interface Sighting {
  /** Its Brownian motions at maturity, in standard deviations. */
  readonly place: Float32Array;
  readonly likelihood: number;
  /** Over all assets. */
  readonly jumps: number;
  /** The most that exercise would have paid, or a term sheet's turnover; and how near the money it came, whether or not that pays. */
  readonly payment: number;
  readonly moneyness: number;
}

/** The state rows of a `Sighting`, which `update` must see at every time. */
interface PathRecord {
  readonly payment: Row;
  readonly moneyness: Row;
  update(step: number): void;
}

function recordOfOption({ block, option, problem }: Simulation): PathRecord {
  const [payment, moneyness] = block.states(2, [0, -Infinity]);
  const program = new Program(block);
  const now = program.with({
    reward: option.reward,
    now: option.moneyness,
    alive: option.alive ?? 1,
    payment,
    moneyness,
  });
  now.set(payment, 'max(payment, reward)');
  now.set(moneyness, 'if(alive, max(moneyness, now), moneyness)');
  function update(step: number): void {
    if (step > 0 && problem.timeline.canExercise[step]) program.run(step);
  }
  return { payment, moneyness, update };
}

/** A term sheet has no one measure of nearness, so only probes find its money. */
function recordOfSheet({ block, contract, problem }: Simulation): PathRecord {
  const turnover = new Turnover(contract, problem.contract.rights, block);
  return { payment: turnover.row, moneyness: block.state(0), update: (step) => turnover.update(step) };
}

/** Draws a contract's paths under constant drifts, to find out where it pays. */
export class Scout {
  private readonly simulation: Simulation;
  private readonly record: PathRecord;
  private readonly jumps: Row;
  private places: readonly Row[] = [];
  /** Where the paths being drawn are to end on average. */
  private centre: readonly number[] = [];
  private drawn = 0;

  constructor(
    problem: Problem,
    private readonly stream: Pick<PathRange, 'seed' | 'stage'>,
  ) {
    const { model, timeline } = problem;
    const simulate: Model['simulate'] = (setup) =>
      simulateShifted(model, setup, (program, normals) => {
        const { block } = setup;
        const [ones] = block.states(1, [1]);
        this.places = block.states(
          normals.length,
          normals.map(() => 0),
        );
        program.call((step) => {
          const rootShare = Math.sqrt(timeline.dt(step) / timeline.maturity);
          normals.forEach((row, i) => {
            kernels.addMultiple(ones.address, this.centre[i] * rootShare, row.address, block.count);
            kernels.addMultiple(row.address, rootShare, this.places[i].address, block.count);
          });
        });
      });
    this.simulation = new Simulation({ ...problem, model: { ...model, simulate } });
    this.record = (problem.spec.contract.type === 'term-sheet' ? recordOfSheet : recordOfOption)(this.simulation);
    this.jumps = this.simulation.block.state(0);
  }

  /** Whether the model lets its normals be shifted. */
  get canShift(): boolean {
    return this.places.length > 0;
  }

  /** About `paths` paths, of which each component has its share. */
  draw(mixture: Mixture, paths: number): Sighting[] {
    const counts = mixture.map(({ share }) => Math.ceil(share * paths));
    const total = counts.reduce((a, b) => a + b);
    const asDrawn = mixture.map(({ centre }, k) => ({ centre, share: counts[k] / total }));
    return asDrawn.flatMap(({ centre }, k) => {
      this.centre = centre;
      const range = { ...this.stream, first: this.drawn, count: counts[k] };
      this.drawn += range.count;
      return [...this.simulation.batches(range)].flatMap((batch) => this.follow(batch, asDrawn));
    });
  }

  private advance(step: number): void {
    const { block, model } = this.simulation;
    this.simulation.advance(step);
    for (const { address } of model.jumps?.counts ?? [])
      kernels.addMultiple(address, 1, this.jumps.address, block.count);
  }

  private follow(batch: PathRange, mixture: Mixture): Sighting[] {
    const { simulation, record } = this;
    const { block, problem } = simulation;
    simulation.start(batch);
    for (let step = 0; step <= problem.timeline.steps; step++) {
      if (step > 0) this.advance(step - 1);
      record.update(step);
    }
    const [payments, moneyness, jumps, ...places] = [record.payment, record.moneyness, this.jumps, ...this.places].map(
      (row) => block.read(row),
    );
    return Array.from(payments, (payment, path) => {
      const place = new Float32Array(places.length);
      for (let i = 0; i < place.length; i++) place[i] = places[i][path];
      return {
        place,
        payment,
        moneyness: moneyness[path],
        jumps: jumps[path],
        likelihood: likelihoodAt(mixture, place),
      };
    });
  }
}
