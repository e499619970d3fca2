import * as lookaside from 'lookaside';
import job from './job.cjs';

await job(lookaside);
