import { VECTOR, mul, span, splat, sub } from './lanes';

/** Keeps the share `kept` of each price and of its last move, then pays `cash` out of the price, as far as it has any. */
export function payDividend(prices: usize, moves: usize, count: i32, kept: f32, cash: f32): void {
  for (let at: usize = 0, end = span(count); at < end; at += VECTOR) {
    const price = mul(v128.load(prices + at), splat(kept));
    const paid = f32x4.pmin(f32x4.pmax(price, splat(0)), splat(cash));
    v128.store(prices + at, sub(price, paid));
    v128.store(moves + at, mul(v128.load(moves + at), splat(kept)));
  }
}
