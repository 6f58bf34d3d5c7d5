import { serveJobs } from '../stories/archive/job-worker.ts';
import { JOBS } from './jobs.ts';

serveJobs(JOBS);
