// A study's status in words, for the command and the dashboard alike.
import type { StudyStatus } from './status.js';

/** Seconds in the unit that gives one to three digits. */
export function roughly(seconds: number): string {
  if (seconds < 120) return `${Math.ceil(seconds)} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function describeCosts({ cpuSeconds, secondsLeft, priority }: StudyStatus): string[] {
  return [
    `${cpuSeconds.toFixed(1)} CPU s`,
    ...(secondsLeft === null ? [] : [`about ${roughly(secondsLeft)} left`]),
    ...(priority === 0 ? [] : [`priority ${priority}`]),
  ];
}

/** A sentence, or '' for a study that has had one engine. */
export function describeEarlierEngines({ engine, earlierEngines }: StudyStatus): string {
  const earlier = earlierEngines.map(
    ({ engine, scenarios }) => `engine ${engine} priced ${scenarios} of its scenarios`,
  );
  return earlier.length > 0 ? `It was carried on under engine ${engine}; before that, ${earlier.join(', and ')}.` : '';
}
