// Near zero, Heston's next variance has an atom there and an exponential tail (Andersen, 2008).
import { CRITICAL_PSI } from '../../layouts';
import { DISPERSIONS, EXPONENTS, FACTORS, MEANS, OF_VARIANCE } from './heston-rows';
import { VECTOR, add, mul, mulAdd, scaledLogarithm, splat, sub } from './lanes';

/** For each vector that has a path near zero, in turn: its place in the rows, its tails' means, and its logarithms. */
const PLACES = memory.data(4 * 1024, 16);
const TAIL_MEANS = memory.data(4 * 1024, 16);
const LOGARITHMS = memory.data(4 * 1024, 16);

/** The atom holds at least a fifth of the chance, so every normal from here down falls on it. */
const LEAST_NORMAL: f32 = -0.85;

const LOG_ROOT_TWO_PI: f32 = 0.918938533;

function isNearZero(at: usize): v128 {
  const mean = v128.load(MEANS + at);
  return f32x4.gt(v128.load(DISPERSIONS + at), mul(mul(mean, mean), splat(<f32>CRITICAL_PSI)));
}

function normalAt(at: usize): v128 {
  return f32x4.pmax(v128.load(OF_VARIANCE + at), splat(LEAST_NORMAL));
}

/** Mills's ratio P(Z > z) / φ(z): a minimax fit in 1 / (1 + 0.22 z), within 4e-7 of itself from `LEAST_NORMAL` to 9. */
function millsRatio(z: v128): v128 {
  const t = f32x4.div(splat(1), mulAdd(z, splat(0.22), splat(1)));
  const t2 = mul(t, t);
  const low = mulAdd(
    t2,
    mulAdd(t, splat(-0.412065453), splat(0.386605719)),
    mulAdd(t, splat(0.191040539), splat(0.222010718)),
  );
  const high = mulAdd(
    t2,
    mulAdd(t, splat(-0.253231439), splat(1.11997732)),
    mulAdd(t, splat(-1.37907534), splat(1.37805236)),
  );
  return mul(t, mulAdd(mul(t2, t2), high, low));
}

function replace(address: usize, value: v128, where: v128): void {
  v128.store(address, v128.bitselect(value, v128.load(address), where));
}

/** Redraws the paths that are near zero: the tail's mean times ln(the tail's chance / P(Z > z)), or 0 if that is more. */
export function drawExponentials(innovations: usize, end: usize, loading: v128): void {
  let listed: usize = 0;
  let at: usize = 0;
  do {
    store<usize>(PLACES + listed, at);
    listed += <usize>v128.any_true(isNearZero(at)) * VECTOR;
  } while ((at += VECTOR) < end);
  if (listed === 0) return;

  let own: usize = 0;
  do v128.store(LOGARITHMS + own, millsRatio(normalAt(load<usize>(PLACES + own))));
  while ((own += VECTOR) < listed);
  own = 0;
  do {
    const at = load<usize>(PLACES + own);
    const mean = v128.load(MEANS + at);
    const tailMean = f32x4.div(mulAdd(mean, mean, v128.load(DISPERSIONS + at)), add(mean, mean));
    v128.store(TAIL_MEANS + own, tailMean);
    v128.store(LOGARITHMS + own, f32x4.div(mean, mul(tailMean, v128.load(LOGARITHMS + own))));
  } while ((own += VECTOR) < listed);
  own = 0;
  do v128.store(LOGARITHMS + own, scaledLogarithm(v128.load(LOGARITHMS + own), 0, 1));
  while ((own += VECTOR) < listed);
  own = 0;
  do {
    const at = load<usize>(PLACES + own);
    const isNear = isNearZero(at);
    const z = normalAt(at);
    const logOdds = add(v128.load(LOGARITHMS + own), mulAdd(mul(z, z), splat(0.5), splat(LOG_ROOT_TWO_PI)));
    const mean = v128.load(MEANS + at);
    const tailMean = v128.load(TAIL_MEANS + own);
    replace(innovations + at, sub(mul(tailMean, f32x4.pmax(logOdds, splat(0))), mean), isNear);
    const room = sub(splat(1), mul(loading, tailMean));
    replace(FACTORS + at, f32x4.div(room, mulAdd(loading, mean, room)), isNear);
    replace(EXPONENTS + at, mul(loading, mean), isNear);
  } while ((own += VECTOR) < listed);
}
