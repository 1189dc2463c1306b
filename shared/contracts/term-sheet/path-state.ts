import type { Row, Schedule } from '../../formulas/block.js';
import type { Program } from '../../formulas/program.js';
import type { Names, Scope } from '../../formulas/scope.js';
import type { ContractSetup } from '../contract.js';
import { mapValues, type Sheet, type SheetDate, type SheetEvent, type SheetFormula } from './sheet.js';

/** A term sheet's state on a block of paths, and its formulas over them. */
export class PathState {
  /** One row for a number, and one for each asset for a list. */
  readonly rows: Readonly<Record<string, readonly Row[]>>;
  /** The sheet's date at each step that is one. */
  readonly dates: (SheetDate | undefined)[];
  private readonly nextIndices = new Map<SheetEvent, number[]>();

  constructor(
    private readonly sheet: Sheet,
    private readonly setup: ContractSetup,
  ) {
    this.rows = mapValues(sheet.state, (value) => setup.block.states([value].flat().length, [value].flat()));
    let seen = 0;
    this.dates = setup.timeline.isDate.map((isDate) => (isDate ? sheet.dates[seen++] : undefined));
  }

  /** By step, which of an event's times is the next, that step's own included; their number once all are past. */
  nextIndex(event: SheetEvent): readonly number[] {
    if (!this.nextIndices.has(event)) {
      let passed = 0;
      this.nextIndices.set(
        event,
        this.dates.map((_, step) => (this.isOn(event, step) ? passed++ : passed)),
      );
    }
    return this.nextIndices.get(event) as number[];
  }

  /** Whether an event is on the date at a step. */
  isOn(event: SheetEvent, step: number): boolean {
    return this.dates[step]?.occurrences.some((own) => own.event === event) ?? false;
  }

  /**
   * The names of an event's formulas but `S`, at the state as it stands, and at the time so many steps `ahead`. Between
   * its dates, its values are the next ones.
   */
  namesOf(event: SheetEvent, ahead = 0): Names {
    const { sheet, setup } = this;
    const state = mapValues(this.rows, (rows, name) => (typeof sheet.state[name] === 'number' ? rows[0] : rows));
    const values = mapValues(event.values, (numbers): Schedule => {
      const next = this.nextIndex(event);
      return (step) => numbers[Math.min(next[step + ahead], numbers.length - 1)];
    });
    const t = (step: number): number => setup.timeline.times[step + ahead];
    return { ...sheet.constants, ...state, ...values, t };
  }

  scopeOf(program: Program, event: SheetEvent, { definitions }: SheetFormula, S = this.setup.prices): Scope {
    return program.with({ ...this.namesOf(event), S }).define(definitions);
  }
}
