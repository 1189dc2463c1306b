import type { ContractPaths, OptionPaths } from '../../contracts/contract.js';
import { PricingError } from '../../errors.js';
import { Block, type Row } from '../../formulas/block.js';
import type { Program } from '../../formulas/program.js';
import { kernels } from '../../kernels/paths.js';
import { discountSchedule } from '../../models/schedules.js';
import type { Timeline } from '../../paths/timeline.js';
import type { Problem } from '../../problem/problem.js';
import { frameOf, type Frame } from './frame.js';

/** Places valued at once. More save calls, and fewer stay in the cache. */
const BLOCK_PLACES = 512;

/** Evaluates a contract's discounted reward at places of its Brownian motion, as if they were paths. */
export class Rewards {
  readonly frame: Frame;
  private readonly block = new Block(BLOCK_PLACES);
  private readonly places: Row[];
  private readonly toPrices: Program;
  private readonly contract: ContractPaths;

  /** Places will be given over `scale`. */
  constructor(problem: Problem, timeline: Timeline, scale: number) {
    const { block } = this;
    const { assets, market } = problem.model;
    const prices = block.scratches(assets);
    this.frame = frameOf(problem, timeline);
    this.places = block.scratches(this.frame.dimensions);
    this.toPrices = this.frame.toPrices(block, this.places, prices, scale);
    this.contract = problem.contract.attach({
      market: problem.model.market,
      block,
      timeline,
      prices,
      discount: discountSchedule({ market, timeline }),
    });
  }

  /** Fills `rewards` for places that are given coordinate by coordinate. */
  fill(step: number, coordinates: Float32Array, rewards: Float32Array): Float32Array {
    const { block, contract } = this;
    for (let first = 0; first < rewards.length; first += block.capacity) {
      block.count = Math.min(block.capacity, rewards.length - first);
      this.places.forEach((row, axis) => {
        const start = axis * rewards.length + first;
        block.read(row).set(coordinates.subarray(start, start + block.count));
      });
      this.toPrices.run(step);
      contract.update.run(step);
      const { reward } = contract.option as OptionPaths;
      if (kernels.anyNonFinite(reward.address, block.count)) {
        throw new PricingError('prices on the grid left the range of float32; lower the volatility or the price level');
      }
      rewards.set(block.read(reward), first);
    }
    return rewards;
  }
}
