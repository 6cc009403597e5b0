require('../launcher/launch.js').launchHook('post-tool-use');
