import { tabulate } from '../../../numerics/elementary.js';
import type { Observer } from '../basis/observer.js';
import type { Shape } from '../basis/shape.js';
import type { Sample } from './grow-tree.js';

/** Collects live paths' features for a tree. */
export class SampleBuilder {
  /** How many of them are in the money. */
  paying = 0;
  private readonly features: Float32Array[];
  private readonly rewards: Float32Array;
  private size = 0;

  constructor(
    private readonly observer: Observer,
    shape: Shape,
    capacity: number,
  ) {
    this.features = tabulate(shape.features, () => new Float32Array(capacity));
    this.rewards = new Float32Array(capacity);
  }

  get isFull(): boolean {
    return this.size === this.rewards.length;
  }

  /** Adds every `stride`-th path from `first`, as far as there is room. */
  add(first: number, stride: number): void {
    this.addWhere(first, stride, false, this.rewards.length);
  }

  /** Adds paths in the money until it holds that many. They take the last places if there is no room. */
  topUp(paying: number): void {
    if (this.paying >= paying) return;
    while (this.size + paying - this.paying > this.rewards.length) this.paying -= Number(this.rewards[--this.size] > 0);
    this.addWhere(0, 1, true, this.size + paying - this.paying);
  }

  finish(): Sample {
    const { size } = this;
    return {
      features: this.features.map((values) => values.subarray(0, size)),
      rewards: this.rewards.subarray(0, size),
    };
  }

  private addWhere(first: number, stride: number, onlyPaying: boolean, most: number): void {
    const { block, contract } = this.observer.simulation;
    const features = this.features.map((_, i) => block.read(this.observer.features[i]));
    const reward = block.read(contract.reward);
    const alive = contract.alive && block.read(contract.alive);
    for (let path = first; path < reward.length && this.size < most; path += stride) {
      if (reward[path] > 0) this.paying++;
      else if (onlyPaying || alive?.[path] === 0) continue;
      for (let i = 0; i < features.length; i++)
        this.features[i][this.size] = Number.isFinite(features[i][path]) ? features[i][path] : 0;
      this.rewards[this.size++] = reward[path];
    }
  }
}
