// The errors in a Greek that its paths do not show: those of the fitted rule, and of the time steps.
import type { Pricing, PolicyTrial } from '../../methods/method.js';
import { combineErrors } from '../../numerics/moments.js';
import type { Problem } from '../../problem/problem.js';
import { isDocument } from '../../study/document.js';
import { shareToFirstChoice } from './inputs.js';
import type { Measured } from './one-grid.js';
import { keyOf, type Entry } from './probes.js';

/** What the policy loses against the best rule. */
function lossOf({ gap, noiseShare }: PolicyTrial): number {
  return Math.max(gap.value * (1 - noiseShare), gap.stdError / 2);
}

/** What choosing is worth, against never doing so before the last date. */
function worthOfRight({ price, european, diagnostics }: Pricing): number {
  const passive = european ?? diagnostics.withoutChoices ?? { value: price, stdError: 0 };
  return combineErrors(price - passive.value, passive.stdError);
}

function scaleOf({ inputs }: Entry): number {
  return inputs.reduce((product, { scale }) => product * scale, 1);
}

/**
 * A rule falls short of the best by a loss L ≥ 0, so its Greek is off by L's slope. Where an input moves the best
 * boundary, L bends by some M, and a function that stays positive has a slope of at most √(2 M L) (Glaeser, 1963).
 * M is not measured, but taken to be of the order of the right's worth over the square of the input's scale.
 */
function ruleError(entry: Entry, problem: Problem, pricing: Pricing, trial: PolicyTrial): number {
  const loss = lossOf(trial);
  const { maturity } = problem.timeline;
  const firstChoice = shareToFirstChoice(problem) * maturity;
  // Spots and the wait for the first date leave the best boundary where it is. The loss then changes only as paths are
  // brought nearer to where it arises, which is some time between the first choice and a path's end.
  const horizon = Math.sqrt(firstChoice * Math.max(trial.life, firstChoice));
  const [{ input, scale, boundaryScale = scale }] = entry.inputs;
  if (input === 'time' && scale <= firstChoice) return loss / horizon;
  if (input === 'spot') {
    const nearness = maturity / horizon;
    return (loss * (entry.inputs.length === 1 ? Math.sqrt(nearness) : nearness)) / scaleOf(entry);
  }
  return Math.sqrt(loss * Math.max(worthOfRight(pricing), loss)) / Math.min(scale, boundaryScale);
}

/** The price's own error from time steps is taken to change by all of itself over each input's scale. */
function steppingError(entry: Entry, { diagnostics: { stepping } }: Pricing): number {
  if (!isDocument(stepping)) return 0;
  return combineErrors(Number(stepping.error), Number(stepping.stdError)) / scaleOf(entry);
}

/** For a move of every asset together. */
export function allowanceFor(entry: Entry, problem: Problem, pricing: Pricing, trial: PolicyTrial): number {
  return combineErrors(ruleError(entry, problem, pricing, trial), steppingError(entry, pricing));
}

/** One asset's error may be this many times its share of the whole, as the assets' errors partly cancel in that. */
export const MOST_SHARES = 2;

/** The share of an allowance that falls on each asset or pair: by how much it moves the price, and no less than evenly. */
export function sharesOf({ entries, figures }: Measured): (entry: Entry) => number {
  const familyOf = ({ kind, inputs }: Entry): string => `${kind} ${inputs[0].input}`;
  const sizeOf = (entry: Entry): number => Math.abs(figures.get(keyOf(entry))?.value ?? 0) * scaleOf(entry);
  const families = new Map<string, { total: number; assets: Set<number> }>();
  for (const entry of entries) {
    const { total, assets } = families.get(familyOf(entry)) ?? { total: 0, assets: new Set<number>() };
    for (const asset of entry.inputs[0].assets) assets.add(asset);
    families.set(familyOf(entry), { total: total + sizeOf(entry), assets });
  }
  return (entry) => {
    const { total, assets } = families.get(familyOf(entry)) as { total: number; assets: Set<number> };
    return Math.min(MOST_SHARES * Math.max(sizeOf(entry) / total || 0, 1 / assets.size), 1);
  };
}
