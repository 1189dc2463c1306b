/** Each thread holds tens of megabytes, so a count beyond this is taken for a slip. */
export const MOST_THREADS = 512;
