require('../launcher/launch.js').launchHook('prompt');
