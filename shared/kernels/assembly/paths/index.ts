// Kernels over blocks of paths. A row holds one float32 for each path of a block.
export * from './bins';
export * from './black';
export * from './blocks';
export * from './cells';
export * from './dividends';
export * from './formulas';
export * from './heston';
export * from './local-volatility';
export * from './memory';
export * from './normal-equations';
export * from './policy';
export * from './quasi';
export * from './random';
export * from './ranks';
export * from './steps';
export * from './tables';
export * from './windows';
