// Compiles a term sheet's events to vector instructions: one program for each set of events that share a date.
import { fieldName, PricingError } from '../../errors.js';
import type { Operand, Row } from '../../formulas/block.js';
import type { Term } from '../../formulas/link.js';
import { Program } from '../../formulas/program.js';
import { kernels } from '../../kernels/paths.js';
import { discountBetween } from '../../market/discount.js';
import type { Booking, Choice, ContractPaths, ContractSetup } from '../contract.js';
import type { PathState } from './path-state.js';
import { isChoice, type Sheet, type SheetDate, type SheetEvent, type SheetFormula } from './sheet.js';
import type { Slots } from './slots.js';

const CLOSED = { holder: -Infinity, issuer: Infinity };

const pays = ({ action }: SheetEvent): boolean => action !== 'set';

export class SheetPaths {
  private readonly alive?: Row;
  /** What is paid before any choice, and then after each; absent where nothing ever is. */
  private readonly payments: (Row | undefined)[] = [];
  private readonly amounts: Row[];
  /** Where each paying event happens on its latest date, and what it pays there. */
  private readonly booked = new Map<SheetEvent, { happens: Row; amount: Row }>();
  private readonly programs = new Map<string, Program>();

  constructor(
    private readonly sheet: Sheet,
    private readonly slots: Slots,
    private readonly state: PathState,
    private readonly setup: ContractSetup,
  ) {
    const { block } = setup;
    if (sheet.events.some(({ action }) => action === 'redeem')) this.alive = block.state(1);
    this.amounts = block.scratches(slots.sides.length);
    for (const event of sheet.events.filter(pays))
      this.booked.set(event, { happens: block.scratch(), amount: block.scratch() });
    for (const { event, choice } of sheet.dates.flatMap((date) => this.placesOn(date))) {
      if (!isChoice(event)) this.payments[choice + 1] ??= block.scratch();
    }
  }

  /** `least` is the amount up to which exercise is proved to be no better than waiting. */
  finish(least: number): Omit<ContractPaths, 'dependence' | 'edges'> {
    const { dates } = this.state;
    const has = (test: (event: SheetEvent) => boolean): boolean[] =>
      dates.map((date) => date?.occurrences.some(({ event }) => test(event)) ?? false);
    const programs = dates.map((date) => date && this.programOf(date));
    let lines = 0;
    const bookingsOn = (date: SheetDate): Booking[] =>
      this.placesOn(date).map(({ event, choice }) => {
        const { happens, amount } = this.booked.get(event) as { happens: Row; amount: Row };
        return { line: lines++, choice, amount, happens: isChoice(event) ? undefined : happens };
      });
    return {
      update: { run: (step) => programs[step]?.run(step) },
      settles: has(pays),
      chooses: has(isChoice),
      paid: this.payments[0] ?? 0,
      choices: this.slots.sides.map((side, slot): Choice => ({
        side,
        amount: this.amounts[slot],
        least,
        thenPaid: this.payments[slot + 1] ?? 0,
      })),
      alive: this.alive,
      bookings: dates.map((date) => (date ? bookingsOn(date) : [])),
    };
  }

  /** A date's paying events, each with the choice that it is or follows. */
  private placesOn({ occurrences }: SheetDate): { event: SheetEvent; choice: number }[] {
    let choice = -1;
    return occurrences.flatMap(({ event }) => {
      choice = this.slots.slotOf.get(event) ?? choice;
      return pays(event) ? [{ event, choice }] : [];
    });
  }

  private programOf(date: SheetDate): Program {
    const key = date.occurrences.map(({ event }) => event.path.at(-1)).join();
    if (!this.programs.has(key)) this.programs.set(key, this.compile(date));
    return this.programs.get(key) as Program;
  }

  private compile(date: SheetDate): Program {
    const program = new Program(this.setup.block);
    const places = this.placesOn(date);
    const paid: Operand[][] = Array.from(this.payments, () => []);
    for (const { event } of date.occurrences) {
      const place = places.find((own) => own.event === event);
      if (!place) this.addSet(program, event);
      else if (isChoice(event)) this.addChoice(program, event, place.choice);
      else paid[place.choice + 1].push(this.addPayment(program, event).amount);
    }
    if (places.length === 0) return program;
    this.payments.forEach((row, i) => row && program.with({ parts: [0, ...paid[i]] }).set(row, 'sum(parts)'));
    this.slots.sides.forEach((side, slot) => {
      if (!places.some(({ event, choice }) => isChoice(event) && choice === slot)) {
        program.with({ closed: CLOSED[side] }).set(this.amounts[slot], 'closed');
      }
    });
    return program;
  }

  private valueOf(program: Program, event: SheetEvent, formula?: SheetFormula): Term {
    return formula ? this.state.scopeOf(program, event, formula).value(formula.expression) : 1;
  }

  private addSet(program: Program, event: SheetEvent): void {
    const when = this.valueOf(program, event, event.when);
    const changes = Object.entries(event.sets).flatMap(([name, formula]) => {
      const values = this.state.scopeOf(program, event, formula).list(formula.expression);
      return this.state.rows[name].map((row, i) => ({ row, value: values[i] ?? values[0] }));
    });
    // With several, each new value waits in a row of its own, since another's formula or the condition may be the old one.
    const targets = changes.length > 1 ? program.block.scratches(changes.length) : [changes[0].row];
    changes.forEach(({ row, value }, i) =>
      program.with({ when, value, old: row }).set(targets[i], 'if(when, value, old)'),
    );
    if (changes.length > 1)
      program.with({ targets }).setAll(
        changes.map(({ row }) => row),
        'targets',
      );
  }

  private addPayment(program: Program, event: SheetEvent): { happens: Row; amount: Row } {
    const { timeline, market, discount } = this.setup;
    const { happens, amount } = this.booked.get(event) as { happens: Row; amount: Row };
    const delay = (step: number): number =>
      discountBetween(market, timeline.times[step], timeline.times[step] + event.paidAfter);
    const [when, value] = [this.valueOf(program, event, event.when), this.valueOf(program, event, event.amount)];
    const now = program.with({
      when,
      value,
      happens,
      discount,
      delay: event.paidAfter > 0 ? delay : 1,
      alive: this.alive ?? 1,
    });
    now.set(happens, 'if(alive, when != 0, 0)');
    now.set(amount, 'if(happens, value * (discount * delay), 0)');
    if (event.action === 'redeem') now.set(this.alive as Row, 'alive - happens');
    program.call((step) => {
      if (!kernels.anyNonFinite(amount.address, program.block.count)) return;
      throw new PricingError(
        `${fieldName(event.path)} is NaN or infinite on some paths at time ${timeline.times[step]}; guard its log, sqrt, power or division, and those of the state that it reads, with max or if`,
      );
    });
    return { happens, amount };
  }

  private addChoice(program: Program, event: SheetEvent, slot: number): void {
    const closed = CLOSED[this.slots.sides[slot]];
    program.with({ ...this.addPayment(program, event), closed }).set(this.amounts[slot], 'if(happens, amount, closed)');
  }
}
