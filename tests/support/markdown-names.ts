import { posix } from 'node:path';
import { addFlags } from '../../src/cli/flags.ts';
import { GROUPS, VERBS } from '../../src/cli/verbs.ts';
import { mentionsIn } from '../../src/workflows/audit/mentions.ts';

/** The flags that the CLI gives a verb, its common ones included. */
function flagsOf(verb) {
  const names = ['--help', '-h'];
  addFlags({ addOption: ({ long, short }) => names.push(long, short) }, verb.flags ?? []);
  return names;
}

/** The faults in what follows "muster". Choices such as `start|end` are each tried. */
function callFaults(call) {
  const line = call.replace(/"[^"]*"|'[^']*'/g, 'TEXT').replaceAll('\\|', '|');
  const words = line
    .split(/ (?:--|#|\|\|?|&&|>>?|2>)(?: |$)|;|\)/)[0]
    .trim()
    .split(/\s+/);
  const choice = words.findIndex((word, at) => at < 3 && /^[a-z-]+(\|[a-z-]+)+$/.test(word));
  if (choice >= 0) return words[choice].split('|').flatMap((word) => callFaults(words.with(choice, word).join(' ')));
  const names = [...VERBS.map(({ name }) => name), ...Object.keys(GROUPS)];
  const name = [3, 2, 1].map((length) => words.slice(0, length).join(' ')).find((each) => names.includes(each)) ?? '';
  const rest = words.slice(name ? name.split(' ').length : 0);
  const verb = VERBS.find((each) => each.name === name);
  if (/^[a-z][a-z-]*$/.test(rest[0] ?? '') && !verb?.words) return [`muster ${name} ${rest[0]}`.replace('  ', ' ')];
  const meant = verb ? [verb] : VERBS.filter((each) => each.name.startsWith(name));
  const known = [...meant.flatMap(flagsOf), ...(name ? [] : ['--version'])];
  const flags = rest.join(' ').match(/(?<![\w-])--?[a-z][\w-]*/g) ?? [];
  return flags.filter((flag) => !known.includes(flag)).map((flag) => `muster ${name} ${flag}`);
}

/** What a Markdown file names that is not among `files` or the verbs. */
export function unknownNames(path, text, files) {
  const has = (file) => files.includes(file);
  const isSkill = (name) => has(`skills/${name}/SKILL.md`);
  const faults = [];
  for (const [whole, slash, name] of text.matchAll(/(?<![\w./-]|<!-- ?)(\/?)muster:([a-z][a-z-]*)/g)) {
    // A comment in reviewed code, and no part of the plugin.
    if (whole === 'muster:allow') continue;
    if (!(has(`commands/${name}.md`) || isSkill(name) || (!slash && has(`agents/${name}.md`)))) faults.push(whole);
  }
  const listed = /^skills:(.*(?:\n\s+- .*)*)/m.exec(/^---\n[\s\S]*?\n---/.exec(text)?.[0] ?? '')?.[1] ?? '';
  const inProse = [...text.matchAll(/`([a-z-]+)`\s+skill\b|\bskill\s+`([a-z-]+)`/g)].map(([, a, b]) => a ?? b);
  for (const name of [...(listed.replaceAll('muster:', '').match(/[a-z][a-z-]*/g) ?? []), ...inProse])
    if (!isSkill(name)) faults.push(`skill ${name}`);

  // Inline code may be wrapped over a line's end.
  const unfenced = text.replace(/^ *(`{3,})[\s\S]*?^ *\1/gm, '');
  const fenced = [...text.matchAll(/^ *(`{3,}).*\n([\s\S]*?)^ *\1/gm)].flatMap(([, , body]) => body.split('\n'));
  const spans = [...unfenced.matchAll(/`([^`]+)`|Bash\((muster[^)]*)\)/g)].map(([, a, b]) =>
    (a ?? b).replace(/\s+/g, ' '),
  );
  for (const code of [...spans, ...fenced]) {
    for (const [, call] of code.matchAll(/(?:^\s*|[$|&;:-] |\(|bin\/|npx )muster (?=(.+))/g))
      faults.push(...callFaults(call));
    const [, name, args] = /^\/muster:([a-z-]+) (.*)/.exec(code) ?? [];
    if (VERBS.some((verb) => verb.name === `start ${name}`)) faults.push(...callFaults(`start ${name} ${args}`));
  }
  const hint = /^argument-hint: "(.*)"$/m.exec(text)?.[1];
  const start = `start ${posix.basename(path, '.md')}`;
  if (hint && VERBS.some(({ name }) => name === start))
    faults.push(...callFaults(`${start} ${hint.match(/--[a-z][\w-]*/g)?.join(' ') ?? ''}`));

  for (const { kind, text: target } of mentionsIn(text)) {
    if (kind !== 'link' || /^([a-z]+:|#)/.test(target)) continue;
    const file = posix.join(posix.dirname(path), decodeURI(target.replace(/#.*/, ''))).replace(/\/$/, '');
    if (!has(file) && !files.some((each) => each.startsWith(`${file}/`))) faults.push(`link ${target}`);
  }
  return faults;
}
