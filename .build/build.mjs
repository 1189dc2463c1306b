// Brings dist/ up to date, installing the tools first in a fresh clone. Stages whose inputs are unchanged are skipped.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const GENERATED = 'dist/generated';
const WEBASSEMBLY = {
  numerics: 'shared/numerics/assembly',
  grid: 'shared/kernels/assembly/grid',
  paths: 'shared/kernels/assembly/paths',
};
const SOURCES = ['shared', 'worker', 'coordinator', 'cluster', 'client', 'bench'];

// Standard output is left to the command that follows the build.
const run = (command, ...args) =>
  execFileSync(command, args, { stdio: ['ignore', 2, 2], shell: process.platform === 'win32' });
const node = (...args) => run('node', ...args);

function filesIn(...paths) {
  return paths
    .filter(existsSync)
    .flatMap((path) =>
      statSync(path).isFile() ? [path] : filesIn(...readdirSync(path).map((name) => `${path}/${name}`)),
    )
    .sort();
}

function digest(files) {
  const hash = createHash('sha256');
  for (const file of files) hash.update(file).update(readFileSync(file, 'utf8').replaceAll('\r\n', '\n'));
  return hash.digest('hex');
}

async function stage(name, inputs, make) {
  const stamp = `dist/.${name}`;
  const now = digest(filesIn('.build', ...inputs));
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === now) return;
  console.error(`building ${name}`);
  await make();
  writeFileSync(stamp, now);
}

function installTools() {
  if (['assemblyscript', 'esbuild'].every((tool) => existsSync(`node_modules/${tool}`))) return;
  if (['install', 'ci'].includes(process.env.npm_command)) {
    console.error('Development tools are omitted, so dist/ is left as it is; `npm run build` makes it.');
    process.exit(0);
  }
  run('npm', 'ci', '--include=dev', '--ignore-scripts', '--no-dry-run');
}

function buildMessages() {
  const pbjs = ['node_modules/protobufjs-cli/bin/pbjs', '-p', 'proto'];
  const protos = filesIn('proto').filter((file) => file.endsWith('.proto'));
  const unused = 'verify create delimited service convert typeurl'.split(' ').map((part) => `--no-${part}`);
  const lean = ['--null-semantics', '--force-number', ...unused];
  node(...pbjs, '-t', 'static-module', '-w', 'esm', '--dts', ...lean, '-o', `${GENERATED}/messages.js`, ...protos);
  node(...pbjs, '-t', 'json', '-o', `${GENERATED}/descriptor.json`, ...protos);
}

async function writeVersion() {
  const { engineHash } = await import('./engine.mjs');
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  const names = { VERSION: version, ENGINE: `${version}+${await engineHash(process.cwd())}` };
  const lines = (line) => Object.entries(names).map(line).join('\n');
  writeFileSync(
    `${GENERATED}/version.js`,
    lines(([name, value]) => `export const ${name} = '${value}';`),
  );
  writeFileSync(
    `${GENERATED}/version.d.ts`,
    lines(([name]) => `export declare const ${name}: string;`),
  );
}

async function writeSchema() {
  const { studyJsonSchema } = await import('../dist/shared/study/json-schema.js');
  writeFileSync(`${GENERATED}/study.schema.json`, `${JSON.stringify(studyJsonSchema(), null, 1)}\n`);
}

installTools();
mkdirSync(GENERATED, { recursive: true });
await stage('messages', ['proto', 'package-lock.json'], buildMessages);
for (const [name, folder] of Object.entries(WEBASSEMBLY)) {
  await stage(`${name}-kernels`, [folder, 'shared/kernels/layouts.ts', 'package-lock.json'], async () => {
    const { compileKernels } = await import('./kernels.mjs');
    await compileKernels(`${folder}/index.ts`, `${GENERATED}/${name}`);
  });
}
await stage('javascript', [...SOURCES, 'proto', 'package.json', 'package-lock.json', 'tsconfig.json'], async () => {
  await writeVersion();
  // Types are checked by `npm run typecheck`, not on a user's first start.
  node('node_modules/typescript/bin/tsc', '--noCheck');
  await (await import('./bundle.mjs')).bundleEntries();
  chmodSync('dist/client/main.js', 0o755);
  await writeSchema();
});
