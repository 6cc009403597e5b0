require('./install.js').installRuntime();
process.chdir(require('./run.js').USER_CWD);
require('../launcher/launch.js').launchCli();
