// Arrays by address and index, and arithmetic on pairs of float64.

export function int(array: usize, index: i32): i32 {
  return load<i32>(array + <usize>index * 4);
}

export function single(array: usize, index: i32): f32 {
  return load<f32>(array + <usize>index * 4);
}

export function double(array: usize, index: i32): f64 {
  return load<f64>(array + <usize>index * 8);
}

export function setDouble(array: usize, index: i32, value: f64): void {
  store<f64>(array + <usize>index * 8, value);
}

export function pair(array: usize, index: i32): v128 {
  return v128.load(array + <usize>index * 16);
}

export function setPair(array: usize, index: i32, value: v128): void {
  v128.store(array + <usize>index * 16, value);
}

export function both(x: f64): v128 {
  return f64x2.splat(x);
}

/** a + b c, rounded twice. */
export function addProduct(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(a, f64x2.mul(b, c));
}

export function laneSum(x: v128): f64 {
  return f64x2.extract_lane(x, 0) + f64x2.extract_lane(x, 1);
}
