import { expect, test } from 'vitest';
import { runCommand } from '../support/processes.js';

const POOL = new URL('../../dist/worker/thread-pool.js', import.meta.url);

// A refused study ends its threads just so. The pauses sweep over the time that threads take to load.
const PROGRAM = `import { setTimeout } from 'node:timers/promises';
import { ThreadPool } from '${POOL}';
for (let pause = 40; pause < 400; pause += 8) {
  const pool = new ThreadPool(2);
  await setTimeout(pause);
  await pool.close();
}`;

test('threads can be ended at any moment of their loading without aborting the process', async () => {
  const ended = await runCommand(process.execPath, ['--input-type=module', '--eval', PROGRAM]);
  expect(ended).toMatchObject({ code: 0, stderr: '' });
});
