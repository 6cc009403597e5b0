export { judgeJob } from '../hooks/judge-job.ts';
