// Andersen's (2008) quadratic-exponential step with his martingale correction. It is written in terms of the variance's
// innovation, its distance from its mean, so that nothing cancels in float32 as ξ goes to zero.
import { CRITICAL_PSI, SHARING_CELLS_PER_UNIT } from '../../layouts';
import { drawExponentials } from './heston-near-zero';
import {
  ALONGS,
  DISPERSIONS,
  EXPONENTS,
  FACTORS,
  HALF_CHANGES,
  MEANS,
  OF_PRICE,
  OF_VARIANCE,
  RESIDUALS,
  SPLITS,
} from './heston-rows';
import { evenedOut, readSharing, splitNoise } from './heston-sharing';
import { VECTOR, add, exponential, mul, mulAdd, span, splat, sub } from './lanes';

const LEAST_MEAN: f32 = 1e-12;

function findMoments(variances: usize, end: usize, kappa: f64, theta: f64, xi: f64, memory: f64): void {
  const decay = 1 - kappa * memory;
  const meanSlope = splat(<f32>decay);
  const meanBase = splat(<f32>(theta * kappa * memory));
  const dispersionSlope = splat(<f32>(xi * xi * decay * memory));
  const dispersionBase = splat(<f32>((theta * xi * xi * kappa * memory * memory) / 2));
  let at: usize = 0;
  do {
    const variance = v128.load(variances + at);
    v128.store(MEANS + at, f32x4.pmax(mulAdd(variance, meanSlope, meanBase), splat(LEAST_MEAN)));
    v128.store(DISPERSIONS + at, mulAdd(variance, dispersionSlope, dispersionBase));
  } while ((at += VECTOR) < end);
}

/** Turns the normals so that the price's own shock stays the one that the market has correlated. */
function rotate(shocks: usize, own: usize, end: usize, rho: f64, byPath: bool): void {
  let along = splat(<f32>rho);
  let across = splat(<f32>Math.sqrt(1 - rho * rho));
  let at: usize = 0;
  do {
    if (byPath) {
      along = v128.load(ALONGS + at);
      across = f32x4.sqrt(f32x4.pmax(sub(splat(1), mul(along, along)), splat(0)));
    }
    const shock = v128.load(shocks + at);
    const other = v128.load(own + at);
    v128.store(OF_VARIANCE + at, mulAdd(along, shock, mul(across, other)));
    v128.store(OF_PRICE + at, sub(mul(across, shock), mul(along, other)));
  } while ((at += VECTOR) < end);
}

/** The two ways in which the variance's own normal enters the price's noise, to the first order; see `splitNoise`. */
function findAreas(shocks: usize, own: usize, spares: usize, areas: usize, end: usize): void {
  let at: usize = 0;
  do {
    const ofMean = mul(v128.load(own + at), v128.load(shocks + at));
    v128.store(areas + at, spares ? mulAdd(v128.load(OF_VARIANCE + at), v128.load(spares + at), ofMean) : ofMean);
  } while ((at += VECTOR) < end);
}

/** Far from zero the next variance is (√rest + √alpha Z)², where alpha + rest is its mean. */
function drawSquaredNormals(innovations: usize, end: usize, loading: v128): void {
  let at: usize = 0;
  do {
    const mean = v128.load(MEANS + at);
    const half = mul(v128.load(DISPERSIONS + at), splat(0.5));
    const rest = f32x4.sqrt(sub(mul(mean, mean), half));
    v128.store(FACTORS + at, f32x4.div(half, add(mean, rest)));
    v128.store(EXPONENTS + at, rest);
  } while ((at += VECTOR) < end);
  at = 0;
  do {
    const alpha = v128.load(FACTORS + at);
    const product = mul(alpha, v128.load(EXPONENTS + at));
    const z = v128.load(OF_VARIANCE + at);
    v128.store(innovations + at, mulAdd(f32x4.sqrt(product), add(z, z), mul(alpha, sub(mul(z, z), splat(1)))));
    const loaded = mul(loading, alpha);
    const room = sub(splat(1), add(loaded, loaded));
    v128.store(FACTORS + at, f32x4.sqrt(room));
    v128.store(EXPONENTS + at, sub(loaded, f32x4.div(mul(mul(loading, add(loading, loading)), product), room)));
  } while ((at += VECTOR) < end);
}

/** Moves the variances on, and leaves what the price's own noise needs. That has `ownYears` of the step's variance. */
function takeInnovations(
  variances: usize,
  volatilities: usize,
  innovations: usize,
  end: usize,
  loading: v128,
  isShared: bool,
  ownYears: f64,
  innovationSize: f64,
): void {
  const ownShare = splat(<f32>(ownYears / 2));
  const halfOwnRoot = splat(<f32>(Math.sqrt(ownYears) / 2));
  const perInnovation = splat(<f32>(1 / innovationSize));
  let at: usize = 0;
  do {
    const innovation = v128.load(innovations + at);
    const next = f32x4.pmax(add(v128.load(MEANS + at), innovation), splat(0));
    const volatility = f32x4.sqrt(next);
    const ends = add(v128.load(variances + at), next);
    v128.store(RESIDUALS + at, mul(isShared ? evenedOut(ends, innovation, v128.load(SPLITS + at)) : ends, ownShare));
    v128.store(HALF_CHANGES + at, mul(sub(volatility, v128.load(volatilities + at)), halfOwnRoot));
    v128.store(EXPONENTS + at, mulAdd(loading, innovation, v128.load(EXPONENTS + at)));
    v128.store(variances + at, next);
    v128.store(volatilities + at, volatility);
    v128.store(innovations + at, mul(innovation, perInnovation));
  } while ((at += VECTOR) < end);
}

/** Adds to the exponents what the variance's innovation leaves of the price's noise. */
function addOwnNoise(spares: usize, end: usize): void {
  let at: usize = 0;
  do {
    const residual = v128.load(RESIDUALS + at);
    const normal = v128.load(OF_PRICE + at);
    const noise = spares
      ? splitNoise(residual, v128.load(HALF_CHANGES + at), v128.load(SPLITS + at), normal, v128.load(spares + at))
      : mul(f32x4.sqrt(residual), normal);
    v128.store(EXPONENTS + at, add(v128.load(EXPONENTS + at), mulAdd(residual, splat(-0.5), noise)));
  } while ((at += VECTOR) < end);
}

/**
 * Takes one asset's variance over a step, and leaves its return for `hestonPrices`. `memory` is (1 − e^−κdt) / κ.
 * `own` holds independent standard normals. `spares` holds further ones and `sharing` is a table, or both are 0 for an
 * asset that stands alone. `sides` receives the innovations over ξ √dt, and `areas` those of `VarianceNoise`.
 */
export function hestonVariances(
  variances: usize,
  volatilities: usize,
  shocks: usize,
  own: usize,
  sides: usize,
  spares: usize,
  sharing: usize,
  areas: usize,
  count: i32,
  kappa: f64,
  theta: f64,
  xi: f64,
  rho: f64,
  memory: f64,
  dt: f64,
): void {
  const end = span(count);
  // The log price's loading on the innovation.
  const loading = splat(<f32>((rho / xi) * (1 + (kappa * dt) / 2) - (rho * rho * dt) / 4));
  findMoments(variances, end, kappa, theta, xi, memory);
  // In this unit of volatility the next variance's law is the table's, whatever κ dt is.
  const perUnit = Math.sqrt(Math.max(1 / memory - kappa, 0)) / xi;
  if (sharing) readSharing(sharing, volatilities, <f32>(perUnit * SHARING_CELLS_PER_UNIT), ALONGS, SPLITS, end);
  rotate(shocks, own, end, rho, sharing !== 0);
  findAreas(shocks, own, spares, areas, end);
  drawSquaredNormals(sides, end, loading);
  // ψ is highest from a variance of zero, where it is 1 over Feller's ratio.
  if (xi * xi > CRITICAL_PSI * 2 * kappa * theta) drawExponentials(sides, end, loading);

  takeInnovations(
    variances,
    volatilities,
    sides,
    end,
    loading,
    sharing !== 0,
    (1 - rho * rho) * dt,
    xi * Math.sqrt(dt),
  );
  addOwnNoise(spares, end);
}

/** Ends the step that `hestonVariances` began. `growth` is the forward's relative change. */
export function hestonPrices(prices: usize, moves: usize, count: i32, growth: f32): void {
  const end = span(count);
  const carry = splat(growth);
  let at: usize = 0;
  do {
    const price = v128.load(prices + at);
    const forward = mulAdd(price, carry, price);
    const next = mul(mul(forward, v128.load(FACTORS + at)), exponential(v128.load(EXPONENTS + at)));
    v128.store(prices + at, next);
    v128.store(moves + at, sub(next, forward));
  } while ((at += VECTOR) < end);
}
