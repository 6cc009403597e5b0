require('../launcher/launch.js').launchHook('persistence');
