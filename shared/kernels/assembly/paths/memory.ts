/** The first address that static data leaves free. */
export function heapBase(): usize {
  return __heap_base;
}
