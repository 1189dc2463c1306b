// Which of a term sheet's names bear on its payments.
import { fieldName } from '../../errors.js';
import type { TermSheetSpec } from './schema.js';
import { formulasOf, type Sheet } from './sheet.js';

/** The names that a payment reads, or that are read in setting a state that one does. */
export function namesThatMatter({ events }: Sheet): Set<string> {
  const paying = events.filter(({ action }) => action !== 'set');
  const names = new Set(paying.flatMap(formulasOf).flatMap((formula) => [...formula.names]));
  // A set grows as it is gone through.
  for (const name of names) {
    for (const { sets, when } of events) {
      if (Object.hasOwn(sets, name)) for (const read of [...sets[name].names, ...(when?.names ?? [])]) names.add(read);
    }
  }
  return names;
}

/** A notice for each name that is given and never used, which is often a slip in a formula. */
export function unusedNames(spec: TermSheetSpec, sheet: Sheet): string[] {
  const mattering = namesThatMatter(sheet);
  const read = new Set(sheet.events.flatMap(formulasOf).flatMap((formula) => [...formula.names]));
  const scheduled = new Set(spec.events.map(({ dates }) => dates));
  const unused = (group: 'constants' | 'define' | 'state' | 'schedules', used: ReadonlySet<unknown>): string[] =>
    Object.keys(spec[group] ?? {}).flatMap((name) => (used.has(name) ? [] : [`contract.${group}.${name}`]));
  const values = sheet.events.flatMap((event) =>
    Object.keys(event.values)
      .filter((name) => !formulasOf(event).some((formula) => formula.names.has(name)))
      .map((name) => fieldName([...event.path, 'values', name])),
  );
  return [
    ...unused('state', mattering).map((name) => `${name} is never read by a payment, so it does not move the price.`),
    ...[...unused('constants', read), ...unused('define', read), ...unused('schedules', scheduled), ...values].map(
      (name) => `${name} is never used.`,
    ),
  ];
}
