/** With memory to spare, V8 lets the heap grow to four times what is alive before it collects. */
export const HEAP_GROWTH_FLAG = '--heap-growing-percent=30';
