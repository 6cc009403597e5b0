require('../launcher/launch.js').launchHook('scope-check');
