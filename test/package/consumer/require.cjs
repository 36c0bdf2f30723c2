require('./job.cjs')(require, process.argv[2]);
