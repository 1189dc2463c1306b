import { tabulate } from '../../../numerics/elementary.js';
import type { Observer } from '../basis/observer.js';
import type { Shape } from '../basis/shape.js';
import type { Sample } from './grow-tree.js';

/** Collects live paths' features for a tree. */
export class SampleBuilder {
  /** How many of them are on the positive side, which for an option is in the money. */
  positive = 0;
  private readonly features: Float32Array[];
  private readonly sides: Float32Array;
  private size = 0;

  constructor(
    private readonly observer: Observer,
    shape: Shape,
    capacity: number,
  ) {
    this.features = tabulate(shape.features, () => new Float32Array(capacity));
    this.sides = new Float32Array(capacity);
  }

  get isFull(): boolean {
    return this.size === this.sides.length;
  }

  /** Adds every `stride`-th path from `first`, as far as there is room. */
  add(first: number, stride: number): void {
    this.addWhere(first, stride, false, this.sides.length);
  }

  /** Adds paths on the positive side until it holds that many. They take the last places if there is no room. */
  topUp(positive: number): void {
    if (this.positive >= positive) return;
    while (this.size + positive - this.positive > this.sides.length)
      this.positive -= Number(this.sides[--this.size] > 0);
    this.addWhere(0, 1, true, this.size + positive - this.positive);
  }

  finish(): Sample {
    const { size } = this;
    return {
      features: this.features.map((values) => values.subarray(0, size)),
      sides: this.sides.subarray(0, size),
    };
  }

  private addWhere(first: number, stride: number, onlyPositive: boolean, most: number): void {
    const { block, contract } = this.observer.simulation;
    const features = this.features.map((_, i) => block.read(this.observer.features[i]));
    const side = block.read(this.observer.side);
    const alive = contract.alive && block.read(contract.alive);
    for (let path = first; path < side.length && this.size < most; path += stride) {
      if (alive?.[path] === 0 || (onlyPositive && !(side[path] > 0))) continue;
      if (side[path] > 0) this.positive++;
      for (let i = 0; i < features.length; i++)
        this.features[i][this.size] = Number.isFinite(features[i][path]) ? features[i][path] : 0;
      this.sides[this.size++] = Number(side[path] > 0);
    }
  }
}
