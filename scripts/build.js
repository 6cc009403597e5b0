try {
  require('../launcher/build.js').build();
} catch (error) {
  console.error(error.message);
  process.exitCode = 2;
}
