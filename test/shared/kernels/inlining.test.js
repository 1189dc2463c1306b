import { readFileSync } from 'node:fs';
import binaryen from 'assemblyscript/binaryen';
import { expect, it } from 'vitest';

// V8 inlines no call, so a helper that outgrows the limit in .build/kernels.mjs would slow studies by up to 1.6 times.
it("the paths' kernels have every helper inlined", () => {
  const module = binaryen.readBinary(readFileSync(new URL('../../../dist/generated/paths.wasm', import.meta.url)));
  const text = module.emitText();
  expect(text).toContain('(export "stepLattice"');
  expect(text.match(/\(call \S+/g)).toBeNull();
});
