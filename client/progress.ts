import type { Progress } from '../shared/pricing/run-study.js';

export interface ProgressDisplay {
  update(progress: Progress): void;
  /** Clears the display. */
  finish(): void;
}

const REDRAW_MILLISECONDS = 100;
const BAR_WIDTH = 24;

/** Up to this many scenarios are too few to measure progress or time by. Fewer would show it sooner, and jump more. */
const FEW_SCENARIOS = 3;

function clock(seconds: number): string {
  const whole = Math.round(seconds);
  return whole < 60 ? `${whole} s` : `${Math.floor(whole / 60)} min ${whole % 60} s`;
}

/** A sweep is measured in scenarios. A few are measured in shards, of which methods plan more as they go. */
export function progressLine({ scenarios, shards }: Progress, seconds: number): string {
  const isSweep = scenarios.total > FEW_SCENARIOS;
  const share = isSweep ? scenarios.done / scenarios.total : shards.done / (shards.planned + 1);
  const filled = Math.round(BAR_WIDTH * Math.min(share, 1));
  const parts = [
    `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${clock(seconds)}`,
    scenarios.total > 1 && `${scenarios.done}/${scenarios.total} scenarios`,
    isSweep && scenarios.done > FEW_SCENARIOS
      ? `about ${clock(seconds * (1 / share - 1))} left`
      : `${shards.done}/${shards.planned} shards`,
  ];
  return parts.filter(Boolean).join(' · ');
}

/** Shows progress on standard error, if that is a terminal. */
export function showProgress(): ProgressDisplay {
  const { stderr } = process;
  if (!stderr.isTTY || process.env.TERM === 'dumb') return { update: () => undefined, finish: () => undefined };
  const started = performance.now();
  let latest: Progress = { scenarios: { done: 0, total: 1 }, shards: { done: 0, planned: 0 } };
  // A line that wrapped could not be drawn over.
  const write = (line: string): boolean => stderr.write(`\r${line.slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
  const draw = (): boolean => write(progressLine(latest, (performance.now() - started) / 1000));
  const timer = setInterval(draw, REDRAW_MILLISECONDS).unref();
  draw();
  return {
    update: (progress) => void (latest = progress),
    finish() {
      clearInterval(timer);
      write('');
    },
  };
}
