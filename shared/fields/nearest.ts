import { closest, distance } from 'fastest-levenshtein';

/** A word is taken for a misspelling within this many edits, or this share of its letters. More would guess wildly. */
const MISSPELLING = { edits: 2, share: 1 / 3 };

/** Fewer letters than this begin too many words to count as an abbreviation of one. */
const SHORTEST_ABBREVIATION = 3;

/** The choice that was most likely meant, if any is near. */
export function nearestChoice(written: unknown, choices: readonly string[]): string | undefined {
  if (choices.length === 0) return undefined;
  const text = String(written).slice(0, 100);
  const near = choices.find((choice) => choice.toLowerCase() === text.toLowerCase()) ?? closest(text, [...choices]);
  const edits = distance(text.toLowerCase(), near.toLowerCase());
  const isMisspelt = edits <= Math.max(MISSPELLING.edits, near.length * MISSPELLING.share);
  const isAbbreviated = text.length >= SHORTEST_ABBREVIATION && near.startsWith(text);
  return isMisspelt || isAbbreviated ? near : undefined;
}

/** Names the nearest choice, if one is near, or else all of them. */
export function suggest(written: unknown, choices: readonly string[]): string {
  const near = nearestChoice(written, choices);
  return near === undefined ? `use one of ${choices.join(', ')}` : `did you mean "${near}"?`;
}
