import { CELL_NUMBER_OFFSET } from '../../../kernels/layouts.js';
import { tabulate } from '../../../numerics/elementary.js';
import { controlTerms, valueTerms, type Shape } from '../basis/shape.js';

/** float32 in a vector. A record's numbers come in groups of this many, one for each of as many features or functions. */
export const LANES = 4;

/** Four functions that are linear in the first `inputs` centred features, and where their coefficients stand. */
export interface Pass {
  readonly offset: number;
  readonly inputs: number;
}

/** float32 before each record: the value's constant, the paths' standard deviation, and the cell's number as an int32. */
export const HEADER = { length: LANES, constant: -3, noise: -2, cell: -CELL_NUMBER_OFFSET / 4 } as const;

const placeIn = (passes: readonly Pass[], output: number, group: number): number =>
  passes[Math.floor(output / LANES)].offset + LANES * group + (output % LANES);

/** Where a cell's numbers stand in the record that the kernels read, in float32. */
export class RecordLayout {
  /** From one record to the next. */
  readonly pitch: number;
  private length = 0;
  /** Each holds four features' centres, and then their radii. */
  private readonly centres: Pass[];
  /** The value is the constant plus Σ xₖ × slopeₖ, where slopeₖ is linear in the features up to k. */
  readonly slopes: Pass[];
  /** The gain is Σ control variateⱼ × coefficientⱼ. */
  readonly coefficients: Pass[];
  /** The place of each number of a cell's fit. */
  readonly places: number[];

  constructor(shape: Shape) {
    const { features, controlVariates, coefficientFeatures } = shape;
    this.centres = this.passes(features, () => 1);
    this.slopes = this.passes(features, (first) => Math.min(first + LANES, features));
    this.coefficients = this.passes(controlVariates, () => coefficientFeatures);
    this.pitch = this.length + HEADER.length;
    this.places = [
      HEADER.noise,
      ...valueTerms(shape).map(([k, j]) => (k === 0 ? HEADER.constant : placeIn(this.slopes, k - 1, j))),
      ...controlTerms(shape).map(([variate, factor]) => placeIn(this.coefficients, variate, factor)),
    ];
  }

  centreOf(feature: number): number {
    return placeIn(this.centres, feature, 0);
  }

  radiusOf(feature: number): number {
    return placeIn(this.centres, feature, 1);
  }

  private passes(outputs: number, inputsOf: (first: number) => number): Pass[] {
    return tabulate(Math.ceil(outputs / LANES), (index) => {
      const pass = { offset: this.length, inputs: inputsOf(LANES * index) };
      this.length += LANES * (1 + pass.inputs);
      return pass;
    });
  }
}
