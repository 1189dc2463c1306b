// The child process of `Pricer`: prices each study that it is sent, through the public library on one thread.
import { price } from '../../client/index.js';
import type { Priced } from './pricer.js';

async function attempt(study: object): Promise<Omit<Priced, 'seconds'>> {
  try {
    const [{ interval, greeks, warnings, error }] = (await price(study, { threads: 1 })).scenarios;
    return interval ? { interval, greeks, warnings } : { failure: error ?? 'no interval', warnings };
  } catch (error) {
    return { failure: String(error), warnings: [] };
  }
}

process.on('message', async (study: object) => {
  const before = process.cpuUsage();
  const outcome = await attempt(study);
  const { user, system } = process.cpuUsage(before);
  process.send?.({ ...outcome, seconds: (user + system) / 1e6 } satisfies Priced);
});
process.on('disconnect', () => process.exit());
