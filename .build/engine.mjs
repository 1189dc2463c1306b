// The engine version names all that decides a result's bits, and nothing else: shards of two builds share an id only if
// they would give the same answer, and a release that changes no computation strands no study.
import { build } from 'esbuild';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Everything that prices a scenario is reached from here. */
const ENTRY = 'shared/pricing/whole-scenario.ts';

/** The messages of shards and of the problems that they carry, with all that these import. */
const MESSAGES = ['snellgrid/v1/shard.proto', 'snellgrid/v1/study.proto'];

/** What turns the sources into the code that runs. The packages that the code imports are found by bundling it. */
const COMPILERS = ['assemblyscript', 'binaryen', 'typescript', 'esbuild', 'protobufjs', 'protobufjs-cli'];

/** Minified, so that comments and layout do not count. */
async function computingCode(root) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [`./${ENTRY}`],
    external: ['#generated/*'],
    bundle: true,
    minify: true,
    legalComments: 'none',
    format: 'esm',
    platform: 'node',
    metafile: true,
    write: false,
  });
  const packages = Object.keys(metafile.inputs).flatMap(
    (file) => /node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file)?.[1] ?? [],
  );
  return { code: outputFiles[0].text, packages };
}

function messages(root) {
  const [files, texts] = [new Set(MESSAGES), []];
  for (const file of files) {
    const text = readFileSync(join(root, 'proto', file), 'utf8').replace(/\/\/.*/g, '');
    for (const [, imported] of text.matchAll(/import "(snellgrid\/.*)";/g)) files.add(imported);
    texts.push(text.replace(/\s+/g, ' '));
  }
  return texts;
}

/** The hash of the project at `root`, whose kernels have been compiled. */
export async function engineHash(root) {
  const read = (...path) => readFileSync(join(root, ...path));
  const { code, packages } = await computingCode(root);
  const locked = JSON.parse(read('package-lock.json')).packages;
  const versions = [...new Set([...COMPILERS, ...packages])]
    .sort()
    .map((name) => `${name}@${locked[`node_modules/${name}`]?.version}`);
  const kernels = readdirSync(join(root, 'dist/generated')).filter((file) => file.endsWith('.wasm'));

  const hash = createHash('sha256');
  for (const part of [code, ...messages(root), ...versions]) hash.update(`${part}\n`);
  for (const file of kernels.sort()) hash.update(read('dist/generated', file));
  return hash.digest('hex').slice(0, 12);
}
