// ESLint rules on who imports whom. Unlike the published ones, they count imports of types too.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import ts from 'typescript';

/** The source file that a relative import names, if there is one. */
function sourceOf(importer, specifier) {
  if (!specifier.startsWith('.')) return undefined;
  const path = resolve(dirname(importer), specifier);
  return [path.replace(/\.js$/, '.ts'), `${path}.ts`, path].find(existsSync);
}

const imports = new Map();

function importsOf(file) {
  if (!imports.has(file)) {
    const { importedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'));
    imports.set(
      file,
      importedFiles.flatMap(({ fileName }) => sourceOf(file, fileName) ?? []),
    );
  }
  return imports.get(file);
}

/** The shortest chain of imports from one file to another, if there is one. */
function chainBetween(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, chain] of chains) {
    if (file === to) return chain;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

/** A rule that asks `faultOf` about each import of a source file; paths are absolute. */
function ruleOnImports(faultOf) {
  return {
    meta: { type: 'problem', schema: false },
    create(context) {
      const shown = (path) => relative(context.cwd, path).replaceAll(sep, '/');
      function check({ source }) {
        const imported = typeof source?.value === 'string' && sourceOf(context.filename, source.value);
        const message = imported && faultOf(context.filename, imported, shown, context.options);
        if (message) context.report({ node: source, message });
      }
      return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': check };
    },
  };
}

export const rules = {
  'no-cycles': ruleOnImports((file, imported, shown) => {
    const chain = chainBetween(imported, file);
    return chain && `This import closes a cycle: ${chain.map(shown).join(' → ')}.`;
  }),

  /** Each option lists folders, of which each may import only those before it. */
  layers: ruleOnImports((file, imported, shown, orders) => {
    for (const folders of orders) {
      const [own, other] = [file, imported].map((path) =>
        folders.findIndex((folder) => shown(path).startsWith(folder)),
      );
      if (own >= 0 && other > own) return `${folders[own]} may not import ${folders[other]}, which is built on it.`;
    }
    return undefined;
  }),
};
