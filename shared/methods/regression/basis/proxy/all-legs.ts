// The law of an extreme that pays only once all legs pass the strike. Given one common factor the legs are independent,
// so the chance that all pass a level is a product of Φs, which Laplace's method integrates over that factor. The
// extreme is taken as the normal that has the same chance, and the same hazard, at the level that matters most.
// Such an extreme sinks as its legs scatter, so it is exercised early: it is taken at the horizon that pays best.
import type { Row, Schedule } from '../../../../formulas/block.js';
import type { Term } from '../../../../formulas/link.js';
import type { Names, Scope } from '../../../../formulas/scope.js';
import { HAZARD_WORK_BYTES } from '../../../../kernels/layouts.js';
import { arena, kernels } from '../../../../kernels/paths.js';
import { clamp, log, tabulate } from '../../../../numerics/elementary.js';
import type { Timeline } from '../../../../paths/timeline.js';
import type { Basis } from '../basis.js';

/** A value is smoother than any one horizon's, so none is nearer than this many steps. */
const LEAST_STEPS_AHEAD = 2;

/** Closely correlated legs need more of Newton's steps: one for each unit of their loading on the factor, and one more. */
const NEWTON_STEPS = { fewest: 2, most: 6 };

/**
 * In standard deviations, the first excess is `UNDER_WORST` under the worst leg's mean, and at least `LEAST_EXCESS`.
 * The first factor is that of legs which all have the mean z, and a hazard of `BEND` × (`CLEAR` − z).
 */
const START = { UNDER_WORST: 0.3, LEAST_EXCESS: 0.3, CLEAR: 1.8, BEND: 0.5 };

/** The horizon is drawn to the usual one by `PRIOR` in its logarithm, and moves with `DAMPING`; the excess moves by at most e. */
const SEARCH = { PRIOR: 2.5, DAMPING: 1, LEAST_BEND: 0.5 };

/**
 * The factor's last step is not taken but forecast, and trusted only this far: to add half of `MOST_LEFT` to the
 * chance's logarithm, and to leave `LEAST_KEPT` of the hazard. More could see a chance where there is none.
 */
const LAST_STEP = { MOST_LEFT: 2, LEAST_KEPT: 0.25 };

/** The extreme is never sure to pass, and its standard deviation is at most this many of the widest leg's. */
const LIMITS = { MOST_LOG_CHANCE: -1e-4, WIDEST: 1.5 };

/** Each leg's variance is raised by this share of their mean. A leg with none would be a wall that no step could find. */
const BLUR = 0.02;

/** What `hazardSums` writes: hazards times 1, p and g, and bends times those and their products. */
const SUMS = ['h', 'hp', 'hg', 'b', 'bp', 'bg', 'bpp', 'bpg', 'bgg'];

/** A horizon's haste is the root of the time left over the time to it: from 1 at the maturity to this at the nearest. */
function mostHasteOf({ times, steps, canExercise, maturity, dt }: Timeline): Schedule {
  const hastes = tabulate(steps, (step) => {
    const nearest = Math.max(times[canExercise.indexOf(true, step + 1)] - times[step], LEAST_STEPS_AHEAD * dt(step));
    return Math.sqrt(Math.max((maturity - times[step]) / nearest, 1));
  });
  return (step) => hastes[step] || 1;
}

/** Names the `SUMS` at the scope's `excess`, `haste` and `factor`. The last also names `hazards`, `bends` and `minusLogs`. */
type Evaluation = (point: Scope, isLast?: boolean) => Scope;

function evaluationOf({ before, block }: Basis, legs: Scope): Evaluation {
  const size = legs.list('margins').length;
  const [inputs, point, terms, sums] = [3 * size, 3, 2 * size + 1, SUMS.length].map((rows) => block.scratches(rows));
  const part = (rows: Row[], group: number): Row[] => rows.slice(group * size, (group + 1) * size);
  ['margins', 'precisions', 'trends'].forEach((name, group) => legs.setAll(part(inputs, group), name));
  const [[from], [at], [toTerms], [toSums]] = [inputs, point, terms, sums];
  const work = arena.allocate(size * HAZARD_WORK_BYTES);
  return (scope, isLast) => {
    ['excess', 'haste', 'loading * factor'].forEach((formula, i) => scope.set(point[i], formula));
    const wanted = isLast ? toTerms.address : 0;
    before.call(() =>
      kernels.hazardSums(from.address, size, at.address, block.stride, block.count, wanted, toSums.address, work),
    );
    const named = Object.fromEntries(SUMS.map((name, i) => [name, sums[i]]));
    const ofLegs: Names = isLast ? { hazards: part(terms, 0), bends: part(terms, 1), minusLogs: terms[2 * size] } : {};
    return scope
      .with({ ...named, ...ofLegs })
      .define({ byFactor: 'loading * h - factor', inFactor: '1 + loading^2 * b' });
  };
}

/**
 * One step towards the most of ln excess + Σ ln Φ − factor² / 2, in the logarithms of the excess and the haste. `by`
 * names slopes and `in` bends; the factor is eliminated first, and then the excess.
 */
function improved(point: Scope): Scope {
  return point.define({
    pull: 'excess * haste',
    perFactor: 'loading / inFactor',
    byExcess: '1 - pull * (hp - bp * perFactor * byFactor)',
    byHaste: 'hg - bg * perFactor * byFactor - PRIOR * (logHaste - usualLogHaste)',
    inExcess: 'pull^2 * max(bpp - bp^2 * loading * perFactor, 0) + max(pull * hp, LEAST_BEND)',
    inBoth: 'pull * (bp * bg * loading * perFactor - bpg)',
    inHaste: 'max(bgg - bg^2 * loading * perFactor - inBoth^2 / inExcess, 0) + PRIOR + DAMPING',
    leftByHaste: 'byHaste - inBoth / inExcess * byExcess',
    ofHaste: 'max(min(leftByHaste / (inHaste + abs(leftByHaste)), mostLogHaste - logHaste), -logHaste)',
    ofExcess: 'max(min((byExcess - inBoth * ofHaste) / inExcess, 1), -1)',
    growth: 'exp(ofExcess)',
    factor: 'factor + byFactor / inFactor + perFactor * (pull * bp * (growth - 1) - bg * ofHaste)',
    excess: 'excess * growth',
    logHaste: 'logHaste + ofHaste',
    haste: 'exp(logHaste)',
  });
}

/**
 * Defines `z`, at which ln Φ is the scope's `logChance` (Abramowitz and Stegun, 1964, 26.2.22), and `ownHazard`, φ / Φ
 * there (Börjesson and Sundberg, 1979). Neither leaves float32 however small the chance.
 */
function withQuantile(scope: Scope): Scope {
  return scope.define({
    isUnlikely: 'logChance < log(0.5)',
    root: 'sqrt(-2 * if(isUnlikely, logChance, log(1 - exp(logChance))))',
    distance: 'root - (2.30753 + 0.27061 * root) / (1 + root * (0.99229 + 0.04481 * root))',
    z: 'if(isUnlikely, -distance, distance)',
    ownHazard:
      'if(isUnlikely, 0.661 * distance + 0.339 * sqrt(distance^2 + 5.51), PEAK * exp(-distance^2 / 2 - logChance))',
  });
}

/** See `extreme.ts` for the names that this is given, and those that it defines. */
export function withAllLegsPassing(basis: Basis, market: Scope): Scope {
  const { model, timeline } = basis.problem;
  // A leg's `margin` is how far its logarithm is past the strike, and the `excess` is how far they all must end.
  const legs = market
    .with({ ...START, ...SEARCH, ...LAST_STEP, ...LIMITS, mostHaste: mostHasteOf(timeline), size: model.assets })
    .with({ BLUR, breadth: Math.sqrt(log(model.assets)), PEAK: 1 / Math.sqrt(2 * Math.PI) })
    .define({
      mostLogHaste: 'log(mostHaste)',
      // The faster the legs scatter, the sooner exercise comes. Closer dates do not bring it nearer than that.
      usualLogHaste: 'min(log(1 + apart^2 * breadth), mostLogHaste / 2)',
      loading: 'sqrt(max(flat, 0)) / apart',
      precisions: '1 / (apart * sqrt(variances + BLUR * mean(variances)))',
      margins: '-sign * logPrices + sign * log(strike)',
      trends: '-drifts * precisions',
    });
  const evaluate = evaluationOf(basis, legs);
  let point = legs.define({
    logHaste: 'usualLogHaste',
    haste: 'exp(logHaste)',
    typical: 'sqrt(mean(variances)) / haste',
    excess: 'max(min(margins - drifts / haste^2) - UNDER_WORST * typical, LEAST_EXCESS * typical)',
    meanZ: '(mean(margins * precisions) - excess * mean(precisions)) * haste + mean(trends) / haste',
    factor: 'max(CLEAR - meanZ, 0) * (loading * size * BEND / (1 + loading^2 * size * BEND))',
  });
  const steps = clamp(Math.round(legs.value('loading') as number) + 1, NEWTON_STEPS.fewest, NEWTON_STEPS.most);
  for (let step = 0; step < steps; step++) point = improved(evaluate(point));

  const best = evaluate(point, true).define({
    logLaplace: '(min(byFactor^2 / inFactor, MOST_LEFT) - factor^2 - log(inFactor)) / 2 - minusLogs',
    logChance: 'min(logLaplace, MOST_LOG_CHANCE)',
    perPull: '1 / (hp + LEAST)',
    shares: 'hazards * precisions * perPull',
    hazard: 'max(hp - bp * loading * byFactor / inFactor, LEAST_KEPT * hp) + LEAST',
  });
  return withQuantile(best).define({
    deviation: 'min(ownHazard / hazard, WIDEST * sqrt(max(variances))) / haste',
    centre: 'sign * log(strike) - excess - z * deviation',
    ownVariance: 'deviation^2',
    dominance: 'sqrt(sum(shares^2))',
    curvatures: 'bends * precisions^2 * (haste * perPull)',
  });
}

/** As `varianceSlopesOfOneLeg`. A leg's deviation scales the way from its mean to the level that all must pass. */
export function varianceSlopesOfAllLegs(legs: Scope): Term[] {
  return legs
    .define({ shifts: 'sign * (centre - means) + whole - variances' })
    .list('shares / variances * (delta * forward * shifts + vega * sqrt(whole))');
}
