// Scratch rows of a Heston step, for the largest block.

/** The next variance's mean and variance, and the two independent normals. */
export const MEANS = memory.data(4 * 1024, 16);
export const DISPERSIONS = memory.data(4 * 1024, 16);
export const OF_VARIANCE = memory.data(4 * 1024, 16);
export const OF_PRICE = memory.data(4 * 1024, 16);

/** Each path's correlation of the variance's normal with the price's shock, and the split of the price's own noise. */
export const ALONGS = memory.data(4 * 1024, 16);
export const SPLITS = memory.data(4 * 1024, 16);

/** A price's return is its factor times e to its exponent. Both start as the martingale correction. */
export const FACTORS = memory.data(4 * 1024, 16);
export const EXPONENTS = memory.data(4 * 1024, 16);

/** The variance of the price's own noise, and half of the change in its deviation over the step. */
export const RESIDUALS = memory.data(4 * 1024, 16);
export const HALF_CHANGES = memory.data(4 * 1024, 16);
