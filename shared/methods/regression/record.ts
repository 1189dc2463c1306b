import { tabulate } from '../../numerics/elementary.js';
import { hedgeTerms, valueTerms, type Shape } from './shape.js';

/** Four functions that are linear in the first `inputs` centred features, and where their coefficients stand. */
export interface Pass {
  readonly offset: number;
  readonly inputs: number;
}

/** float32 before each record: the value's constant, the paths' standard deviation, and the cell's number as an int32. */
export const HEADER = { length: 4, constant: -3, noise: -2, cell: -1 } as const;

/** Where a cell's numbers stand in the record that the kernels read, in float32. */
export class RecordLayout {
  /** From one record to the next. */
  readonly pitch: number;
  private length = 0;
  /** Each holds four features' centres, and then their reaches. */
  readonly centres: Pass[];
  /** The value is the constant plus Σ xₖ × slopeₖ, where slopeₖ is linear in the features up to k. */
  readonly slopes: Pass[];
  /** The gain is Σ hedgeⱼ × ratioⱼ. */
  readonly ratios: Pass[];
  /** The place of each number of a cell's fit. */
  readonly places: number[];

  constructor(shape: Shape) {
    const { features, hedges, steering } = shape;
    this.centres = this.passes(features, () => 1);
    this.slopes = this.passes(features, (first) => Math.min(first + 4, features));
    this.ratios = this.passes(hedges, () => steering);
    this.pitch = this.length + HEADER.length;
    const place = (passes: Pass[], output: number, factor: number): number =>
      passes[output >> 2].offset + 4 * factor + (output & 3);
    this.places = [
      HEADER.noise,
      ...valueTerms(shape).map(([k, j]) => (k === 0 ? HEADER.constant : place(this.slopes, k - 1, j))),
      ...hedgeTerms(shape).map(([hedge, factor]) => place(this.ratios, hedge, factor)),
    ];
  }

  private passes(outputs: number, inputsOf: (first: number) => number): Pass[] {
    return tabulate(Math.ceil(outputs / 4), (quad) => {
      const pass = { offset: this.length, inputs: inputsOf(4 * quad) };
      this.length += 4 * (1 + pass.inputs);
      return pass;
    });
  }
}
