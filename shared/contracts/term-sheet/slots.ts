// A contract has one list of choices for all its dates. Each event with a choice gets a place in it, after those of
// the events that come before it on any of its dates.
import type { Side } from '../contract.js';
import { isChoice, type Sheet, type SheetEvent } from './sheet.js';

export interface Slots {
  readonly sides: readonly Side[];
  readonly slotOf: ReadonlyMap<SheetEvent, number>;
}

export function slotsOf({ events, dates }: Sheet): Slots {
  const sides: Side[] = [];
  const slotOf = new Map<SheetEvent, number>();
  for (const event of events.filter(isChoice)) {
    const shared = dates.filter(({ occurrences }) => occurrences.some((occurrence) => occurrence.event === event));
    if (shared.length === 0) continue;
    const earlier = new Set(
      shared.flatMap(({ occurrences }) => occurrences.map((other) => slotOf.get(other.event) ?? -1)),
    );
    const side = event.action === 'exercise' ? 'holder' : 'issuer';
    const free = sides.indexOf(side, Math.max(...earlier) + 1);
    slotOf.set(event, free >= 0 ? free : sides.push(side) - 1);
  }
  return { sides, slotOf };
}
