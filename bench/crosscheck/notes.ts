// Random structured notes on the worst or best of the assets: coupons, a knock-in, and ways to end early.
import type { Drawn } from './families/family.js';
import type { Setting } from './markets.js';
import { rounded, type Random } from './random.js';
import { call, infix, named, performance } from './reference/formula.js';
import type { SheetEvent, SheetTerms } from './reference/sheet-terms.js';
import type { ModelTerms } from './reference/terms.js';
import { drawDates, drawDelay, drawPeriodCount, type Chooser } from './sheets.js';

const PAR = 100;
const [LEVEL, COUPON, HIT, MISSED] = ['level', 'coupon', 'hit', 'missed'].map(named);

interface Life {
  readonly periods: number;
  /** In years. */
  readonly period: number;
}

/** Events that keep their order, and today's value of the state that they bring. */
interface Clause {
  readonly events: readonly SheetEvent[];
  readonly state?: SheetTerms['state'];
}

/** Fixed, conditional, or conditional with a memory of those that were missed. */
function drawCoupons(random: Random): Clause {
  const when = infix(LEVEL, '>=', random.between(0.7, 0.95));
  const coupon = { name: 'coupon', dates: 'coupons', pay: COUPON, ...drawDelay(random) };
  const withMemory = {
    state: { missed: random.pick([0, 0, 2]) },
    events: [
      { ...coupon, when, pay: infix(COUPON, '*', infix(1, '+', MISSED)) },
      { dates: 'coupons', set: { missed: call('if', when, 0, infix(MISSED, '+', 1)) } },
    ],
  };
  return random.pick([{ events: [coupon] }, { events: [{ ...coupon, when }] }, withMemory]);
}

function drawKnockIn(random: Random, { assets }: Setting, { periods, period }: Life): Clause {
  const watchesAPeriod = assets === 1 ? random.integer(1, 4) : random.integer(1, periods > 3 ? 1 : 2);
  const dates = drawDates(random, period / watchesAPeriod, 1, periods * watchesAPeriod);
  const isBreached = infix(LEVEL, '<=', random.between(0.6, 0.85));
  const event = random.pick([
    { dates, when: isBreached, set: { hit: 1 } },
    { dates, set: { hit: call('max', HIT, isBreached) } },
  ]);
  return { state: { hit: Number(random.chance(0.1)) }, events: [event] };
}

/** Its trigger steps down from date to date. */
function drawAutocall(random: Random, { periods, period }: Life): Clause {
  const [first, start, fall] = [random.integer(1, 2), random.between(1, 1.15), random.between(0, 0.15)];
  const trigger = Array.from({ length: periods - first }, (_, i) => rounded(start - (fall * i) / periods));
  const dates = drawDates(random, period, first, periods - 1);
  const when = infix(LEVEL, '>=', named('trigger'));
  return { events: [{ name: 'autocall', dates, values: { trigger }, when, redeem: PAR, ...drawDelay(random) }] };
}

/** A holder may put the note or convert it. An issuer may call it at a price, softly, or so as to force conversion. */
function drawChoice(random: Random, chooser: Chooser, { periods, period }: Life): Clause {
  const [first, last] = [random.pick([0, 1, 1, 2]), random.pick([periods - 1, periods - 1, periods])];
  const common = { dates: drawDates(random, period, first, last), ...drawDelay(random) };
  const converted = infix(random.between(0.8 * PAR, PAR), '*', LEVEL);
  if (chooser === 'holder') {
    const exercise = random.pick([random.between(0.8 * PAR, 0.98 * PAR), converted]);
    return { events: [{ name: 'put', ...common, exercise }] };
  }
  const price = random.between(PAR, 1.06 * PAR);
  const soft = random.chance(0.25) ? { when: infix(LEVEL, '>=', random.between(0.9, 1.2)) } : {};
  const issuerCall = random.pick([price, price, call('max', price, converted)]);
  return { events: [{ name: 'call', ...common, ...soft, issuerCall }] };
}

/** Its clauses come in any order, so a coupon may be paid before a choice on its date or be lost to it. */
export function drawNote(random: Random, setting: Setting, model: ModelTerms, choosers: readonly Chooser[]): Drawn {
  const periods = drawPeriodCount(random, setting);
  const life = { periods, period: setting.maturity / periods };
  const hasKnockIn = random.chance(0.7);
  const clauses = random.shuffle([
    drawCoupons(random),
    ...(hasKnockIn ? [drawKnockIn(random, setting, life)] : []),
    ...(random.chance(choosers.length === 0 ? 0.85 : 0.15) ? [drawAutocall(random, life)] : []),
    ...choosers.map((chooser) => drawChoice(random, chooser, life)),
  ]);
  const isAtRisk = hasKnockIn ? HIT : infix(LEVEL, '<=', random.between(0.6, 0.9));
  const redeem = infix(PAR, '*', call('if', isAtRisk, call('min', LEVEL, 1), 1));
  const initial = model.spot.map((spot) => random.between(0.92 * spot, 1.08 * spot));
  const state = Object.fromEntries(clauses.flatMap((clause) => Object.entries(clause.state ?? {})));
  const contract: SheetTerms = {
    type: 'term-sheet',
    constants: {
      initial: random.pick([initial, initial, setting.level]),
      coupon: rounded(random.between(0.03, 0.2) * PAR * life.period),
    },
    schedules: { coupons: drawDates(random, life.period, 1, periods) },
    define: { level: performance(random.pick(['min', 'min', 'min', 'max']), 'initial') },
    ...(Object.keys(state).length > 0 && { state }),
    events: [...clauses.flatMap(({ events }) => events), { name: 'redemption', dates: setting.maturity, redeem }],
  };
  return { model, contract, notional: PAR };
}
