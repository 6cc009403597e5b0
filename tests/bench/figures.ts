function print(name, value, target, met) {
  console.log(`  ${name.padEnd(52)} ${value.toFixed(3).padStart(8)}  ${target}${met ? '' : '  MISSED'}`);
  if (!met) process.exitCode = 1;
}

export const atLeast = (name, value, least) => print(name, value, `at least ${least}`, value >= least);
export const atMost = (name, value, most) => print(name, value, `at most ${most}`, value <= most);
