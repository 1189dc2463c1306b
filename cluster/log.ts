import { destination, pino, stdTimeFunctions, type Logger } from 'pino';

export type { Logger };

/** JSON lines on standard error. */
export function createLogger(role: string, level: string): Logger {
  const formatters = { level: (label: string) => ({ level: label }) };
  const options = { level, base: { role }, formatters, timestamp: stdTimeFunctions.isoTime };
  return pino(options, destination({ dest: 2, sync: true }));
}

/** All that may be logged of an error: a Redis error's other fields hold its command, which may hold a password. */
export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

/** Logs a fault that keeps coming back at most twice a minute. */
export function warner(log: Logger, what: string): (error: unknown) => void {
  let quietUntil = 0;
  return (error) => {
    if (Date.now() < quietUntil) return;
    quietUntil = Date.now() + 30_000;
    log.warn({ error: messageOf(error) }, what);
  };
}
