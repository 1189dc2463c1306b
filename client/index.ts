// The library. All that it exports is a promise to users, and is described in docs/library.md.
export { StudyError, type IssueCode, type StudyIssue } from '../shared/errors.js';
export type { Estimate, Greeks, ScenarioResult, StudyResult } from '../shared/study/result.js';
export type { Progress } from '../shared/study/run-study.js';
export { ClusterError, connect } from './cluster/connect.js';
export type { Cluster, ConnectOptions, ShardStatus, StudyStatus, WaitOptions } from './cluster/connect.js';
export { price, type PriceOptions } from './price.js';
