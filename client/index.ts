// The library. All that it exports is a promise to users, and is described in docs/library.md.
export { StudyError, type IssueCode, type StudyIssue } from '../shared/errors.js';
export type { Estimate, ScenarioResult, Solved, StudyResult } from '../shared/pricing/result.js';
export type { GreekMatrix, Greeks, TodaysDecision } from '../shared/methods/findings.js';
export type { Progress } from '../shared/pricing/run-study.js';
export { ClusterError, connect } from './cluster/connect.js';
export type {
  Cluster,
  ConnectOptions,
  ShardStatus,
  StudyStatus,
  SubmitOptions,
  WaitOptions,
} from './cluster/connect.js';
export { price, type PriceOptions } from './price.js';
