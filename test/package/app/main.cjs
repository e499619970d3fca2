require('./job.cjs')(require('lookaside'));
