require('../launcher/launch.js').launchHook('shepherd');
