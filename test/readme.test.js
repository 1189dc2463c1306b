// Runs the commands of the README's shell blocks, in order, in a folder that has the examples and the command.
import { chmodSync, cpSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { DEFAULT_COORDINATOR } from '../dist/cluster/address.js';
import { freshCluster } from './support/cluster-test.js';
import { folderWith, outputOf } from './support/local-command.js';
import { MAIN, ROOT } from './support/processes.js';

/** Installing is left to client/package.test.js, and containers to the tests of deploy/. */
const NOT_RUN = /^(npm (ci|install|link|pack)|git clone|cd|docker|docker-compose|kubectl)\b/;
const SCRIPT = /^npm (?:run (?:-s |--silent )?)?([\w-]+)/;
const SERVER = /^(?:npx )?snellgrid ((?:coordinator|worker)\b.*)/;

function commandsIn(markdown) {
  return [...markdown.matchAll(/^```(sh|bash|shell|console)\n([^]*?)^```/gm)].flatMap(([, language, block]) =>
    block
      .replaceAll('\\\n', ' ')
      .split('\n')
      .filter((line) => language !== 'console' || line.startsWith('$ '))
      .flatMap((line) => line.replace(/^\$ |(^|\s)#.*/g, '').split(' && '))
      .map((command) => command.replace(/&\s*$/, '').trim())
      .filter(Boolean),
  );
}

function userFolder() {
  const command = 'node_modules/.bin/snellgrid';
  const folder = folderWith({
    'package.json': {},
    [command]: `#!/bin/sh\nexec "${process.execPath}" "${MAIN}" "$@"\n`,
  });
  chmodSync(join(folder, command), 0o755);
  cpSync(join(ROOT, 'examples'), join(folder, 'examples'), { recursive: true });
  return folder;
}

test("the README's commands work", { timeout: 600_000 }, async () => {
  const commands = commandsIn(readFileSync(join(ROOT, 'README.md'), 'utf8'));
  expect(commands).toEqual(expect.arrayContaining(['npm start', 'npm test']));
  const { scripts } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const folder = userFolder();
  // The test's own Redis and ports stand in for the usual ones.
  const cluster = await freshCluster();
  const env = { ...cluster.env, PATH: `${join(folder, 'node_modules/.bin')}${delimiter}${process.env.PATH}` };
  let id = 'ID';
  for (const written of commands.filter((command) => !NOT_RUN.test(command) && !command.startsWith('redis-server'))) {
    const command = written
      .replace(/rediss?:\/\/\S+/, cluster.redis.url)
      .replace(DEFAULT_COORDINATOR, cluster.address)
      .replace(/\bID\b/, id);
    const [, script] = SCRIPT.exec(command) ?? [];
    const [, server] = SERVER.exec(command) ?? [];
    if (command === 'npm start') expect(await outputOf('npm', ['start'], ROOT)).toMatch(/regression +26\.[12]/);
    else if (script) expect(scripts, command).toHaveProperty([script]);
    else if (server) {
      const ports = server.startsWith('coordinator') ? ['--listen', cluster.address, '--http', '127.0.0.1:0'] : [];
      await cluster.server([MAIN, ...server.split(/\s+/), ...ports]);
    } else {
      const output = await outputOf('sh', ['-ec', command], folder, env);
      if (/^[0-9a-f]+\n$/.test(output)) id = output.trim();
    }
  }
});
