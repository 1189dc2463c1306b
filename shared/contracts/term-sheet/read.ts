// Checks a term sheet, and lays its events out by date.
import { fieldName, refuse, type FieldPath } from '../../errors.js';
import { LIMITS } from '../../fields/limits.js';
import { suggest } from '../../fields/nearest.js';
import { datesOf, isPast, pastDateNotices, SAME_DATE } from '../../fields/schedule.js';
import { sum } from '../../numerics/elementary.js';
import { ACTIONS, type EventSpec, type TermSheetSpec } from './schema.js';
import { isChoice, mapValues, type Occurrence, type Sheet, type SheetDate, type SheetEvent } from './sheet.js';
import { Vocabulary } from './vocabulary.js';

function checkLists({ constants = {}, state = {} }: TermSheetSpec, assets: number): void {
  for (const [group, entries] of Object.entries({ constants, state })) {
    for (const [name, value] of Object.entries(entries)) {
      if (typeof value === 'number' || value.length === assets) continue;
      const mend = group === 'constants' ? ", or put numbers that change by date under an event's values" : '';
      refuse(
        ['contract', group, name],
        `has ${value.length} entries for ${assets} assets; give one number, or one for each${mend}`,
      );
    }
  }
  const numbers = sum(Object.values(state).map((value) => (typeof value === 'number' ? 1 : assets)));
  if (numbers > LIMITS.stateNumbers)
    refuse('contract.state', `holds ${numbers} numbers, but may hold ${LIMITS.stateNumbers}; use fewer`);
}

function listedTimes(
  { schedules = {} }: TermSheetSpec,
  { dates }: EventSpec,
  path: FieldPath,
  notices: string[],
): readonly number[] {
  if (typeof dates !== 'string') return datesOf(dates, [...path, 'dates'], notices);
  if (Object.hasOwn(schedules, dates)) return datesOf(schedules[dates], ['contract', 'schedules', dates], notices);
  const known = Object.keys(schedules);
  const mend = known.length > 0 ? suggest(dates, known) : 'add it to contract.schedules, or give times';
  refuse([...path, 'dates'], `names no schedule "${dates}"; ${mend}`);
}

function readEvent(sheet: TermSheetSpec, index: number, vocabulary: Vocabulary, notices: string[]): SheetEvent {
  const spec = sheet.events[index];
  const path = ['contract', 'events', index];
  const actions = ACTIONS.filter((action) => spec[action] !== undefined);
  if (actions.length === 0) refuse(path, `has no action; give one of ${ACTIONS.join(', ')}`);
  if (actions.length > 1)
    refuse(path, `has ${actions.join(' and ')}, but takes one action; make an event of each, in their order`);
  const [action] = actions;
  if (action === 'set' && spec.paidAfter !== undefined)
    refuse([...path, 'paidAfter'], 'is only for an event that pays; remove it');

  const listed = listedTimes(sheet, spec, path, notices);
  const past = listed.filter(isPast).length;
  const mend = {
    set: 'contract.state must hold what they did',
    exercise: 'contract.rights must be those that are left',
  };
  notices.push(...pastDateNotices(listed, path, action === 'set' || action === 'exercise' ? mend[action] : ''));
  const values = mapValues(spec.values ?? {}, (numbers, name) => {
    vocabulary.checkFree(name, [...path, 'values', name]);
    if (numbers.length === listed.length) return numbers.slice(past);
    refuse([...path, 'values', name], `has ${numbers.length} entries for ${listed.length} dates; give one for each`);
  });

  const read = (written: string | number, ...keys: string[]): ReturnType<Vocabulary['read']> =>
    vocabulary.read(written, [...path, ...keys], Object.keys(values));
  const stateNames = Object.keys(sheet.state ?? {});
  const sets = mapValues(spec.set ?? {}, (written, name) => {
    if (stateNames.includes(name)) return read(written, 'set', name);
    const mend = stateNames.length > 0 ? suggest(name, stateNames) : 'give its value today there';
    refuse([...path, 'set', name], `is not in contract.state; ${mend}`);
  });
  if (action === 'set' && Object.keys(sets).length === 0)
    refuse([...path, 'set'], 'is empty; give a name of the state and its new value');
  return {
    name: spec.name ?? `${action} ${index + 1}`,
    path,
    action,
    times: listed.slice(past).map((time) => (time <= SAME_DATE ? 0 : time)),
    values,
    when: spec.when === undefined ? undefined : read(spec.when, 'when'),
    amount: action === 'set' ? undefined : read(spec[action] as string | number, action),
    sets,
    paidAfter: spec.paidAfter ?? 0,
  };
}

function checkDate({ time, occurrences }: SheetDate): void {
  const twice = occurrences.find(({ event }, i) => event === occurrences[i - 1]?.event);
  if (twice) refuse([...twice.event.path, 'dates'], `has the date ${time} twice; drop one`);
  const choices = occurrences.filter(({ event }) => isChoice(event));
  if (choices.length <= LIMITS.choicesADate) return;
  const mend = "merge one side's into a single event, with max or min";
  refuse(
    choices[LIMITS.choicesADate].event.path,
    `makes more than ${LIMITS.choicesADate} choices at time ${time}; ${mend}`,
  );
}

function datesOfEvents(events: readonly SheetEvent[]): SheetDate[] {
  const paying = events.filter(({ action, times }) => action !== 'set' && times.length > 0);
  if (paying.length === 0)
    refuse('contract.events', 'pay nothing from today on; add a pay, redeem, exercise or issuerCall');
  const last = Math.max(...paying.map(({ times }) => times[times.length - 1]));
  // No finer than the timeline tells times apart.
  const resolution = SAME_DATE * Math.max(last, 1);
  const all = events.flatMap((event, place) => event.times.map((time, index) => ({ time, place, event, index })));
  const dates: { time: number; occurrences: (Occurrence & { place: number })[] }[] = [];
  for (const { time, ...occurrence } of all.sort((a, b) => a.time - b.time)) {
    if (time > last + resolution) break;
    if (dates.length === 0 || time > dates[dates.length - 1].time + resolution) dates.push({ time, occurrences: [] });
    dates[dates.length - 1].occurrences.push(occurrence);
  }
  if (dates.length > LIMITS.dates)
    refuse('contract.events', `have ${dates.length} dates, but may have ${LIMITS.dates}; use fewer`);
  for (const date of dates) {
    date.occurrences.sort((a, b) => a.place - b.place);
    checkDate(date);
  }
  return dates;
}

/** What is worth a notice joins `notices`. */
export function readSheet(spec: TermSheetSpec, assets: number, notices: string[]): Sheet {
  checkLists(spec, assets);
  const vocabulary = new Vocabulary(spec);
  const events = spec.events.map((_, index) => readEvent(spec, index, vocabulary, notices));
  // A definition that nothing uses is checked too.
  const anyValues = events.flatMap(({ values }) => Object.keys(values));
  for (const name of Object.keys(spec.define ?? {})) vocabulary.read(name, ['contract', 'define', name], anyValues);
  if (spec.rights !== undefined && !events.some(({ action }) => action === 'exercise')) {
    refuse('contract.rights', 'is only for a sheet with an exercise event; remove it');
  }
  const dates = datesOfEvents(events);
  for (const { action, times, path } of events) {
    if (action === 'set' && times[0] > dates[dates.length - 1].time + SAME_DATE) {
      notices.push(`${fieldName(path)} comes after the last payment, so it changes nothing.`);
    }
  }
  // More rights than dates to use them on would only repeat work. The last still ends the contract, if it is used.
  const chances = dates.filter(({ occurrences }) =>
    occurrences.some(({ event }) => event.action === 'exercise'),
  ).length;
  const rights = Math.min(spec.rights ?? 1, chances + 1);
  return { assets, constants: spec.constants ?? {}, state: spec.state ?? {}, rights, events, dates };
}
