// Kernels of the methods that read tables along paths.
export {};
