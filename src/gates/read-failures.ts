export interface Failure {
  name: string;
  /** The index of the line that shows it. */
  at: number;
}

type Reader = (lines: readonly string[]) => Failure[];

/** Lines that name a failure by themselves. Their groups, joined, are its name. */
const ONE_LINE = [
  /^\s*FAIL +(\S.* > .+|\S+(?= \[ \S+ \]$))/, // vitest
  /^(?:FAILED|ERROR) (\S+\.py(?:::.+?)?)(?: - .*)?$/, // pytest
  /^(?:FAIL|ERROR|UNEXPECTED SUCCESS): (\S+ \(.+)$/, // unittest
  /^\s*--- FAIL: (\S+)/, // go
  /^FAIL\t(\S+)( \[\w+ failed\])?/,
  /^test (.+?)(?: \(line \d+\))? \.\.\. FAILED$/, // cargo
  /^\[ERROR\] (\S+?)(?: --)? +Time elapsed.*<<< (?:FAILURE|ERROR)!/, // maven
  /^\[ERROR\] (\S+\.(?:java|kt)):\[\d+,\d+\] (.+)/,
  /^(?!> )(\S.* > .+) FAILED$/, // gradle
  /^> Task (\S+) FAILED$/,
  /^(\S.*?)(?:\(\d+,\d+\):|:\d+:\d+ -) error (TS\d+: .+)/, // tsc
  /^(\S+?)(?::\d+:\d+)? ((?:lint|assist)\/\S+|format|parse|organizeImports) .*━/, // biome
];
/** Compilers and most linters. Tracebacks look alike, so this counts only where nothing else was recognised. */
const DIAGNOSTIC = /^(?:e: )?([^\s:]+\.\w+):\d+(?::\d+)?:? (?!warning|note)(.+)/;
const ALARM = /error|fail|fatal|panic|exception|\bnot ok\b|✗|✖|✘/i;
/** What a script runner adds about any failure. */
const TRAILER = /^(npm (ERR!|error)|g?make(\[\d+\])?: |> |\$ |info Visit|error Command failed| ?ELIFECYCLE)/;
const LAST_LINES = 5;

function matching(patterns: readonly RegExp[]): Reader {
  return (lines) =>
    lines.flatMap((line, at) => {
      const match = patterns.find((pattern) => pattern.test(line))?.exec(line);
      return match ? [{ name: match.slice(1).join(' '), at }] : [];
    });
}

/** Failures that are listed under a heading, which names their file. */
function headed(heading: RegExp, item: RegExp, end?: RegExp): Reader {
  return (lines) => {
    const found: Failure[] = [];
    let file: string | undefined;
    for (const [at, line] of lines.entries()) {
      if (end?.test(line)) break;
      const match = item.exec(line);
      if (match && file) found.push({ name: `${file} ${match[1]}`, at });
      else file = heading.exec(line)?.[1] ?? file;
    }
    return found;
  };
}

/** Tests that are nested by indentation, each level opened by a line of its own. */
function nested(opens: RegExp, fails: RegExp): Reader {
  return (lines) => {
    const found: Failure[] = [];
    let path: { indent: number; name: string }[] = [];
    for (const [at, line] of lines.entries()) {
      // What follows repeats them.
      if (line === '✖ failing tests:') break;
      const [opened, failed] = [opens.exec(line)?.[1], fails.exec(line)?.[1]];
      const indent = line.search(/\S/);
      if (opened || failed) path = path.filter((level) => level.indent < indent);
      if (opened) path.push({ indent, name: opened });
      if (failed && !/ # (TODO|SKIP)\b/i.test(line))
        found.push({ name: [...path.map(({ name }) => name), failed].join(' > '), at });
    }
    return found;
  };
}

const mocha: Reader = (lines) => {
  const start = lines.findIndex((line) => /^ +\d+ failing$/.test(line));
  return lines.flatMap((line, at) => {
    if (start < 0 || at < start || !/^ {2}\d+\) /.test(line)) return [];
    const title = lines.slice(at, at + 10);
    const parts = title.slice(0, title.findIndex((part) => part.endsWith(':')) + 1 || 1);
    return [{ name: parts.join(' ').replace(/^ +\d+\) |:$/g, ''), at }];
  });
};

/** rustc and ruff give the message, then the place. */
const arrowed: Reader = (lines) =>
  lines.flatMap((line, at) => {
    const file = /^(error(\[\w+\])?:|[A-Z]+\d+) /.test(line) && /^ *--> (.+?):\d+/.exec(lines[at + 1] ?? '')?.[1];
    return file ? [{ name: `${file} ${line}`, at }] : [];
  });

const KNOWN: Reader[] = [
  matching(ONE_LINE),
  nested(/^\s*# Subtest: (.+)/, /^\s*not ok \d+(?: -)? (.+)/),
  nested(/^\s*▶ (.+?)(?: \([\d.]+ms\))?$/, /^\s*✖ (.+) \([\d.]+ms\)$/),
  headed(/^ ?FAIL +(\S+)/, /^ {2}● (?!Console$)(.+)/, /^Summary of all failing tests/), // jest
  headed(/^(\S.*\.\w+)$/, /^ +\d+:\d+ +(error .+)/), // eslint
  mocha,
  arrowed,
];
const eslintWarnings = headed(/^(\S.*\.\w+)$/, /^ +\d+:\d+ +(warning .+)/);

/** For any other tool: its alarming lines or else its last, without numbers. */
const anyTool: Reader = (lines) => {
  const own = lines.map((name, at) => ({ name, at })).filter(({ name }) => name.trim() !== '' && !TRAILER.test(name));
  const alarms = own.filter(({ name }) => ALARM.test(name));
  return (alarms.length > 0 ? alarms : own.slice(-LAST_LINES)).map(({ name, at }) => ({
    name: name.replace(/\b[0-9a-f]{7,}\b|(?<![a-z_\d])\d+(\.\d+)?/gi, '#'),
    at,
  }));
};

/** The failing tests and diagnostics in a red gate's output, under names that hold from one run to the next. */
export function readFailures(lines: readonly string[]): Failure[] {
  for (const readers of [KNOWN, [matching([DIAGNOSTIC]), eslintWarnings], [anyTool]]) {
    const found = readers.flatMap((read) => read(lines));
    if (found.length > 0) return found.map(({ name, at }) => ({ name: steady(name), at })).sort((a, b) => a.at - b.at);
  }
  return [];
}

function steady(name: string): string {
  return name
    .replace(/(?<![\w.])(?:\/private)?\/(?:tmp|var\/tmp|var\/folders)\/[^\s'":)]+/g, '<tmp>')
    .replace(/(\.[a-z]+)(?::\d+){1,2}\b/g, '$1')
    .replace(/\b(on|at) line \d+/g, '$1 line #')
    .replace(/\b0x[0-9a-f]{6,}/g, '0x#')
    .replace(/ \([\d.]+ ?m?s\)$/, '')
    .replace(/\s+/g, ' ')
    .trim();
}
