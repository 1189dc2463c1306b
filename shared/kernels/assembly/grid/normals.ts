import { int } from './memory';

function lowerTail(p: f64): f64 {
  const q = Math.sqrt(-2 * Math.log(p));
  const high = (-7.784894002430293e-3 * q - 3.223964580411365e-1) * q - 2.400758277161838;
  const above = ((high * q - 2.549732539343734) * q + 4.374664141464968) * q + 2.938163982698783;
  const below = ((7.784695709041462e-3 * q + 3.224671290700398e-1) * q + 2.445134137142996) * q + 3.754408661907416;
  return above / (below * q + 1);
}

/** The inverse of the standard normal distribution on (0, 1), to a relative 1.2e-9 (Acklam, 2003). */
export function normalQuantile(p: f64): f64 {
  const q = p - 0.5;
  if (Math.abs(q) > 0.47575) return Math.abs(lowerTail(Math.min(p, 1 - p))) * Math.sign(q);
  const r = q * q;
  const top = (-3.969683028665376e1 * r + 2.209460984245205e2) * r - 2.759285104469687e2;
  const bottom = (-5.447609879822406e1 * r + 1.615858368580409e2) * r - 1.556989798598866e2;
  const above = ((top * r + 1.38357751867269e2) * r - 3.066479806614716e1) * r + 2.506628277459239;
  return (above * q) / (((bottom * r + 6.680131188771972e1) * r - 1.328068155288572e1) * r + 1);
}

/** One coordinate of Sobol's points from `first` on, in Gray-code order, digitally shifted, as float32 normals. */
export function sobolNormals(directions: usize, shift: u32, first: u32, count: u32, normals: usize): void {
  let bits = shift;
  for (let gray = first ^ (first >> 1); gray !== 0; gray &= gray - 1) bits ^= int(directions, ctz(gray));
  for (let i: u32 = 0; i < count; i++) {
    store<f32>(normals + i * 4, <f32>normalQuantile((<f64>bits + 0.5) / 4294967296.0));
    bits ^= int(directions, ctz(first + i + 1));
  }
}
