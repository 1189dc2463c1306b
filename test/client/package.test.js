// Installs the package as its users do, into empty folders.
import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { folderWith, outputOf, PUT, PUT_PRICE, ROOT } from '../support/local-command.js';

const INSTALL_MILLISECONDS = 600_000;

/** Also passed on to the npm that builds a git dependency. */
const QUICK_NPM = { npm_config_prefer_offline: 'true', npm_config_audit: 'false', npm_config_fund: 'false' };

/** The call to the cluster loads its client and the contract, and is refused by a server that hangs up. */
const PROGRAM = `import { createServer } from 'node:net';
import { ClusterError, connect, price } from 'snellgrid';
const { scenarios } = await price(${JSON.stringify(PUT)});
const server = createServer((socket) => socket.destroy());
await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
const cluster = connect('127.0.0.1:' + server.address().port);
const refused = await cluster.list().catch((error) => error instanceof ClusterError);
await cluster.close();
server.close();
console.log(JSON.stringify({ scenarios, refused }));
`;

const TYPED_PROGRAM = `import { connect, price, type Cluster, type StudyResult } from 'snellgrid';
const result: StudyResult = await price({}, { onProgress: ({ scenarios }) => scenarios.done.toFixed() });
export const cluster: Cluster = connect('localhost:1');
// @ts-expect-error A price is a number or null.
export const text: string = result.scenarios[0].price;
`;

async function installAndUse(source) {
  const folder = folderWith({
    'package.json': { private: true, type: 'module' },
    'put.json': PUT,
    'program.js': PROGRAM,
  });
  await outputOf('npm', ['install', source], folder, QUICK_NPM);
  const command = join(folder, 'node_modules/.bin/snellgrid');
  const { scenarios } = JSON.parse(await outputOf(command, ['run', 'put.json', '--json', '--out', 'out'], folder));
  expect(scenarios[0].price).toBeCloseTo(PUT_PRICE, 1);
  expect(JSON.parse(await outputOf(process.execPath, ['program.js'], folder))).toEqual({ scenarios, refused: true });
  await outputOf(command, ['check', 'node_modules/snellgrid/examples/market-data.yaml'], folder);
  const held = [
    'dist/generated/paths.wasm',
    'dist/generated/study.schema.json',
    'dist/client/index.d.ts',
    'proto/snellgrid/v1/study.proto',
  ];
  expect(held.filter((file) => !existsSync(join(folder, 'node_modules/snellgrid', file)))).toEqual([]);
  return folder;
}

test('from a tarball, with types', { timeout: INSTALL_MILLISECONDS }, async () => {
  const packed = folderWith();
  const name = await outputOf('npm', ['pack', '--silent', '--pack-destination', packed], ROOT);
  const folder = await installAndUse(join(packed, name.trim()));
  writeFileSync(join(folder, 'typed.ts'), TYPED_PROGRAM);
  const options = '--noEmit --strict --module nodenext --target es2022 --skipLibCheck typed.ts'.split(' ');
  await outputOf(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc'), ...options], folder);
});

test('from a git URL', { timeout: INSTALL_MILLISECONDS }, async () => {
  // A repository of the files as they are now, committed or not.
  const repository = folderWith();
  cpSync(ROOT, repository, {
    recursive: true,
    filter: (path) => !['.git', 'node_modules', 'dist'].includes(basename(path)),
  });
  const git = (...args) =>
    outputOf(
      'git',
      ['-c', 'user.name=test', '-c', 'user.email=test@localhost', '-c', 'commit.gpgsign=false', ...args],
      repository,
    );
  await git('init');
  await git('add', '.');
  await git('commit', '--no-verify', '-m', 'Add everything');
  await installAndUse(`git+${pathToFileURL(repository)}`);
});
