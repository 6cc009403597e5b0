require('../launcher/launch.js').launchHook('stop');
