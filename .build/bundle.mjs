// Node takes three times as long to load hundreds of small modules as a few large ones, and every thread loads its
// own. So the two entry points on a user's clock are replaced by bundles. The rest of dist/ stays as tsc wrote it.
import { build } from 'esbuild';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';

const CHUNKS = 'dist/chunks';

/** What every start needs. Other packages are loaded from node_modules, if at all. */
const BUNDLED =
  /^(zod|js-yaml|commander|fastest-levenshtein|ml-[\w-]+|seedrandom|lru-cache|protobufjs\/minimal(\.js)?|#generated\/messages\.js)$/;

const ownModules = {
  name: 'own-modules',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^[#@a-z]/ }, ({ path, importer, kind }) => {
      const isOurs = kind !== 'entry-point' && !/node_modules|generated/.test(relative('.', importer));
      return isOurs && !BUNDLED.test(path) ? { external: true } : undefined;
    });
    onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const unbundled = `../${relative('.', path).replaceAll('\\', '/').replace(/ts$/, 'js')}`;
      const contents = readFileSync(path, 'utf8')
        // A module still finds files relative to its own place in dist/.
        .replaceAll('import.meta.url', `new URL('${unbundled}', import.meta.url).href`)
        // Only in this form are the unused parts of zod left out.
        .replace("import { z } from 'zod'", "import * as z from 'zod'");
      return { contents, loader: 'ts' };
    });
  },
};

/** The licences of the packages whose code the bundles hold. */
function licences({ inputs }) {
  const folders = Object.keys(inputs).flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []);
  return [...new Set(folders)].sort().map((folder) => {
    const names = readdirSync(folder);
    const file = names.find((name) => /^licen[cs]e/i.test(name)) ?? names.find((name) => /^readme/i.test(name));
    const text = readFileSync(`${folder}/${file}`, 'utf8');
    return `# ${folder.split('node_modules/').at(-1)}\n\n${text.slice(/^readme/i.test(file) ? text.search(/^licen[cs]e/im) : 0)}`;
  });
}

export async function bundleEntries() {
  rmSync(CHUNKS, { recursive: true, force: true });
  const { metafile } = await build({
    entryPoints: ['./client/main.ts', './worker/thread.ts'],
    outdir: 'dist',
    chunkNames: `${relative('dist', CHUNKS)}/[name]-[hash]`,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    minify: true,
    lineLimit: 160,
    metafile: true,
    banner: {
      js: "import { createRequire as $createRequire } from 'node:module';const require = $createRequire(import.meta.url);",
    },
    plugins: [ownModules],
  });
  writeFileSync(`${CHUNKS}/LICENSES.txt`, licences(metafile).join('\n\n'));
}
