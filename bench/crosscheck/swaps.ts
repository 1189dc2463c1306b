// Random term sheets without a principal: swing options, and swaps whose value may be near zero or below it.
import { drawStrike } from './contracts.js';
import type { Drawn } from './families/family.js';
import type { Setting } from './markets.js';
import { rounded, type Random } from './random.js';
import { asset, infix, named, ofAllAssets, type Formula } from './reference/formula.js';
import type { SheetEvent, SheetTerms } from './reference/sheet-terms.js';
import type { ModelTerms } from './reference/terms.js';
import { drawDates, drawDelay, drawPeriodCount, type Chooser } from './sheets.js';

const [UNDERLYING, STRIKE] = ['underlying', 'strike'].map(named);
const [LONG, SHORT] = [infix(UNDERLYING, '-', STRIKE), infix(STRIKE, '-', UNDERLYING)];
/** The wanted width as a share of the level, for each payment: the default tolerance of a payment of a tenth. */
const TOLERANCE_A_PAYMENT = 5e-4;

function drawUnderlying(random: Random, { assets }: Setting): Formula {
  return assets === 1 ? asset(0) : ofAllAssets(random.pick(['max(S)', 'min(S)', 'mean(S)']));
}

/** Several rights. Some swings go both ways on a date, and some charge a fee until the last right is used. */
export function drawSwing(random: Random, setting: Setting, model: ModelTerms): Drawn {
  const periods = drawPeriodCount(random, setting);
  const [period, rights] = [setting.maturity / periods, random.integer(2, Math.min(periods, 5))];
  const [side, otherSide] = random.shuffle([LONG, SHORT]);
  const events: SheetEvent[] = [{ dates: 'swings', exercise: side, ...drawDelay(random) }];
  // The margin makes both sides pay near the strike, where only the limit of one right a date stops the second.
  const margin = random.between(0, 0.2 * setting.level);
  if (random.chance(0.3)) events.push({ dates: 'swings', exercise: infix(otherSide, '+', margin) });
  const hasFee = random.chance(0.3);
  if (hasFee) events.push({ name: 'fee', dates: 'swings', pay: -random.between(0, 0.03 * setting.level) });
  if (random.chance(0.2)) {
    const issuerCall = random.between(0.1 * rights * setting.level, 0.3 * rights * setting.level);
    events.push({ name: 'call', dates: drawDates(random, period, 1, periods - 1), issuerCall });
  }
  const contract: SheetTerms = {
    type: 'term-sheet',
    rights,
    constants: { strike: drawStrike(random, setting) },
    schedules: { swings: drawDates(random, period, random.pick([0, 1, 1]), periods) },
    define: { underlying: drawUnderlying(random, setting) },
    events: random.shuffle(events),
  };
  const absoluteTolerance = rounded(TOLERANCE_A_PAYMENT * rights * setting.level);
  return { model, contract, notional: setting.level, ...(hasFee && { absoluteTolerance }) };
}

/** Each chooser may cancel it, for nothing or for a fee. Its strike may change from date to date. */
export function drawSwap(random: Random, setting: Setting, model: ModelTerms, choosers: readonly Chooser[]): Drawn {
  const periods = drawPeriodCount(random, setting);
  const period = setting.maturity / periods;
  const strike = Array.from({ length: periods }, () => drawStrike(random, setting));
  const dates = drawDates(random, period, 1, periods);
  const leg = { name: 'leg', dates, values: { strike }, pay: random.pick([LONG, SHORT]), ...drawDelay(random) };
  const cancellations = choosers.map((chooser): SheetEvent => {
    const fee = random.pick([0, random.between(0.02 * setting.level, 0.3 * setting.level)]);
    const dates = drawDates(random, period, random.pick([0, 1, 1, 2]), periods - 1);
    return chooser === 'holder' ? { dates, exercise: 0 - fee } : { dates, issuerCall: fee };
  });
  const contract: SheetTerms = {
    type: 'term-sheet',
    define: { underlying: drawUnderlying(random, setting) },
    events: random.shuffle([leg, ...cancellations]),
  };
  const absoluteTolerance = rounded(TOLERANCE_A_PAYMENT * periods * setting.level);
  return { model, contract, notional: setting.level, absoluteTolerance };
}
