require('../launcher/launch.js').launchHook('pre-tool-use');
