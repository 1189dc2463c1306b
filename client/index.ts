export { StudyError } from '../shared/errors.js';
export type { ScenarioResult, StudyResult } from '../shared/study/result.js';
