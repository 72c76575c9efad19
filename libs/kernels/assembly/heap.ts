/** Where the kernels' own tables end, and columns may begin. */
export function heapStart(): i32 {
  return __heap_base as i32;
}
