import { rmSync } from 'node:fs';
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';

/**
 * Inlines every helper: V8 does not, and `@inline` on a function is syntax that ESLint cannot read. Constant arguments
 * are folded at once, or loops that differ only in those would be merged again.
 */
const inlineHelpers = {
  afterCompile(module) {
    binaryen.setAlwaysInlineMaxSize(50_000);
    binaryen.setFlexibleInlineMaxSize(50_000);
    binaryen.setAllowInliningFunctionsWithLoops(true);
    module.runPasses(['inlining', 'precompute-propagate']);
  },
};

/** Compiles an AssemblyScript entry to `<output>.wasm`, with its exports' types in `<output>.d.ts`. */
export async function compileKernels(entry, output) {
  // Warning 112 is about vectors that cross to JavaScript, which helpers' never do.
  const flags = '-O3 --noAssert --runtime stub --enable simd --use abort= --bindings raw --disableWarning 112'.split(
    ' ',
  );
  const { error } = await asc.main([entry, '--outFile', `${output}.wasm`, ...flags], {
    stdout: process.stderr,
    stderr: process.stderr,
    transforms: [inlineHelpers],
  });
  if (error) throw error;
  rmSync(`${output}.js`);
}
