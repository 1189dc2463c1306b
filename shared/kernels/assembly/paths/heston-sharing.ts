// What a Heston asset's step takes from the normal that other assets share. models/heston-sharing.ts has the reasons.
import { SHARING_CELLS } from '../../layouts';
import { VECTOR, add, mul, mulAdd, splat, sub } from './lanes';

/** Reads a table of sharing at each volatility times `perCell`, by linear interpolation. NaN reads its first entry. */
export function readSharing(
  table: usize,
  volatilities: usize,
  perCell: f32,
  alongs: usize,
  splits: usize,
  end: usize,
): void {
  // Between the passes `alongs` holds the place within the cell, and `splits` the cell's address.
  let at: usize = 0;
  do {
    const scaled = mul(v128.load(volatilities + at), splat(perCell));
    const position = f32x4.pmin(f32x4.pmax(splat(0), scaled), splat(<f32>SHARING_CELLS));
    const cell = f32x4.pmin(f32x4.floor(position), splat(<f32>(SHARING_CELLS - 1)));
    v128.store(alongs + at, sub(position, cell));
    // Adding 2²³ leaves the number in the low bits, and the shift drops the rest.
    const offset = v128.and(i32x4.shl(add(cell, splat(8388608)), 3), i32x4.splat(0xffff));
    v128.store(splits + at, i32x4.add(offset, i32x4.splat(<i32>table)));
  } while ((at += VECTOR) < end);
  at = 0;
  do {
    const first = v128.load(load<usize>(splits + at, 0));
    const second = v128.load(load<usize>(splits + at, 4));
    const third = v128.load(load<usize>(splits + at, 8));
    const fourth = v128.load(load<usize>(splits + at, 12));
    const within = v128.load(alongs + at);
    const frontStarts = v128.shuffle<f32>(first, second, 0, 4, 1, 5);
    const backStarts = v128.shuffle<f32>(third, fourth, 0, 4, 1, 5);
    const frontRises = sub(v128.shuffle<f32>(first, second, 2, 6, 3, 7), frontStarts);
    const backRises = sub(v128.shuffle<f32>(third, fourth, 2, 6, 3, 7), backStarts);
    v128.store(alongs + at, mulAdd(lowHalves(frontRises, backRises), within, lowHalves(frontStarts, backStarts)));
    v128.store(splits + at, mulAdd(highHalves(frontRises, backRises), within, highHalves(frontStarts, backStarts)));
  } while ((at += VECTOR) < end);
}

function lowHalves(front: v128, back: v128): v128 {
  return v128.shuffle<f32>(front, back, 0, 1, 4, 5);
}

function highHalves(front: v128, back: v128): v128 {
  return v128.shuffle<f32>(front, back, 2, 3, 6, 7);
}

/** A negative `split` evens that share of the variance's `innovation` out of the `whole` variance of the price's noise. */
export function evenedOut(whole: v128, innovation: v128, split: v128): v128 {
  return mulAdd(f32x4.pmin(split, splat(0)), innovation, whole);
}

/**
 * The price's own noise, of the variance `whole`. A positive `split` gives a spare normal that many times half of the
 * volatility's change, and the shared normal takes the rest. Otherwise assets would covary by about ξ² dt / 16 v too much.
 */
export function splitNoise(whole: v128, halfChange: v128, split: v128, shared: v128, spare: v128): v128 {
  const apart = mul(halfChange, f32x4.pmax(split, splat(0)));
  const together = f32x4.sqrt(f32x4.pmax(sub(whole, mul(apart, apart)), splat(0)));
  return mulAdd(together, shared, mul(apart, spare));
}
