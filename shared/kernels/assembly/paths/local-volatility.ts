import { VECTOR, add, mul, mulAdd, scaledLogarithm, span, splat, sub } from './lanes';

/**
 * Reads a table of local volatility at each price. Cell i starts where ln(price × perForward) × perCell + origin is i, and
 * holds four float32: the volatility there, its rise over the cell, the skew and the bend. Prices beyond read the ends.
 */
export function readLocalVolatility(
  prices: usize,
  volatilities: usize,
  skews: usize,
  bends: usize,
  count: i32,
  table: usize,
  cells: i32,
  perForward: f32,
  perCell: f32,
  origin: f32,
): void {
  const end = span(count);
  const last = splat(<f32>(cells - 1));
  // Between the passes `volatilities` holds the place within the cell, and `skews` the cell's address.
  let at: usize = 0;
  do {
    const moneyness = scaledLogarithm(mul(v128.load(prices + at), splat(perForward)), 0, 1);
    const position = f32x4.pmin(f32x4.pmax(splat(0), mulAdd(moneyness, splat(perCell), splat(origin))), last);
    const cell = f32x4.floor(position);
    v128.store(volatilities + at, sub(position, cell));
    // Adding 2²³ leaves the number in the low bits.
    const index = v128.and(add(cell, splat(8388608)), i32x4.splat(0xffff));
    v128.store(skews + at, i32x4.add(i32x4.shl(index, 4), i32x4.splat(<i32>table)));
  } while ((at += VECTOR) < end);
  at = 0;
  do {
    const first = v128.load(load<usize>(skews + at, 0));
    const second = v128.load(load<usize>(skews + at, 4));
    const third = v128.load(load<usize>(skews + at, 8));
    const fourth = v128.load(load<usize>(skews + at, 12));
    const front = v128.shuffle<f32>(first, second, 0, 4, 1, 5);
    const back = v128.shuffle<f32>(third, fourth, 0, 4, 1, 5);
    const rise = v128.shuffle<f32>(front, back, 2, 3, 6, 7);
    const start = v128.shuffle<f32>(front, back, 0, 1, 4, 5);
    v128.store(volatilities + at, mulAdd(rise, v128.load(volatilities + at), start));
    const frontRest = v128.shuffle<f32>(first, second, 2, 6, 3, 7);
    const backRest = v128.shuffle<f32>(third, fourth, 2, 6, 3, 7);
    v128.store(skews + at, v128.shuffle<f32>(frontRest, backRest, 0, 1, 4, 5));
    v128.store(bends + at, v128.shuffle<f32>(frontRest, backRest, 2, 3, 6, 7));
  } while ((at += VECTOR) < end);
}
