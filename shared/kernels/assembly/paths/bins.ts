// Kernels of the methods that bin paths.
export {};
