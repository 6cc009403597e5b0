require('../launcher/launch.js').launchHook('session');
