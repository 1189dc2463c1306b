// Installs the programs that tests run, so that `npm test` is enough on a new machine. No test is skipped for want of one.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** Test files run side by side, so they take turns at apt's lists. */
const APT =
  'flock /var/lib/apt sh -c \'apt-get update -qq; apt-get -o DPkg::Lock::Timeout=120 install -y -qq --no-install-recommends "$0"\'';

const INSTALLERS = { 'apt-get': APT, dnf: 'dnf install -y', apk: 'apk add', brew: 'brew install' };

/** Each program's package, and its name under the managers that differ. */
const PACKAGES = {
  'redis-server': { name: 'redis', 'apt-get': 'redis-server' },
  prometheus: { name: 'prometheus' },
  'docker-compose': { name: 'docker-compose' },
  kubectl: { name: 'kubernetes-client', apk: 'kubectl', brew: 'kubernetes-cli' },
  python3: { name: 'python3', brew: 'python' },
  chromium: { name: 'chromium' },
};

export function onPath(program) {
  return process.env.PATH.split(delimiter)
    .map((folder) => join(folder, program))
    .find(existsSync);
}

function install(program) {
  const manager = Object.keys(INSTALLERS).find(onPath);
  if (!manager) return;
  const name = PACKAGES[program][manager] ?? PACKAGES[program].name;
  console.error(`These tests need ${program}, so installing ${name} with ${manager}.`);
  const asRoot = manager === 'brew' || process.getuid() === 0 ? '' : 'sudo -n';
  spawnSync('sh', ['-c', `${asRoot} env DEBIAN_FRONTEND=noninteractive ${INSTALLERS[manager]} ${name}`], {
    stdio: ['ignore', 'ignore', 2],
  });
}

/** A program's path, after installing it with the system's package manager if need be. */
export function need(program) {
  if (!onPath(program)) install(program);
  if (!onPath(program))
    throw new Error(`These tests need ${program}, which could not be installed; put it on the PATH.`);
  return onPath(program);
}

export function needAll() {
  for (const program of Object.keys(PACKAGES)) need(program);
}
