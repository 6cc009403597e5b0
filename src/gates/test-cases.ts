import type { Language } from '../context/language.ts';
import type { Passage } from '../findings/checks/passage.ts';

export interface TestCase {
  path: string;
  name: string;
  /** The words of as much of it as the passage shows, without its name. */
  words: Set<string>;
}

/** `starts` is tried on code. `name` is tried on the text from there on, since an annotation comes first. */
const CASES: Partial<Record<Language, { starts: RegExp; name: RegExp }>> = {
  javascript: {
    starts:
      /^\s*(?:await )?(?:t\.|Deno\.)?[xf]?(?:it|test|specify)(?:\.(?!describe|step|use|before|after|extend|set)\w+)*[(`]/,
    name: /\(\s*(?<quote>["'`])(?<name>.+?)\k<quote>\s*[,)]/,
  },
  python: { starts: /^\s*(?:async )?def test/, name: /def (?<name>\w+)/ },
  go: {
    starts: /^func (?:\(.*?\) )?(?:Test|Fuzz|Example)\w*\(|^\s*t\.Run\("/,
    name: /(?<name>(?:Test|Fuzz|Example)\w*(?=\()|(?<=Run\(")[^"]+)/,
  },
  java: { starts: /^\s*@(?:Parameterized|Repeated)?Test\b/, name: /void (?<name>\w+)/ },
  keyword: { starts: /^\s*@(?:Parameterized)?Test\b/, name: /fun `?(?<name>[^(`]+)/ },
  rust: { starts: /^\s*#\[(?:\w+::)?(?:rs)?test\b/, name: /fn (?<name>\w+)/ },
  ruby: {
    starts: /^\s*(?:[xf]?(?:it|specify|scenario|test)[ (]+["']|def test_)/,
    name: /(?:def |["'])(?<name>[^"'\n]+)/,
  },
  php: { starts: /function test|^\s*(?:it|test)\(["']/, name: /(?:function |["'])(?<name>[^"'(\n]+)/ },
};
const NAME_REACH = 6;

/** The tests that begin in a passage, changed or not. */
export function testCases({ path, language, rows }: Passage): TestCase[] {
  const rule = CASES[language];
  if (!rule) return [];
  const starts = rows.flatMap(({ code }, at) => (rule.starts.test(code.slice(0, 500)) ? [at] : []));
  return starts.map((at, index) => {
    const own = rows.slice(at, starts[index + 1]).map(({ text }) => text.slice(0, 500));
    const name = rule.name.exec(own.slice(0, NAME_REACH).join('\n'))?.groups?.name ?? own[0]?.trim() ?? '';
    return { path, name, words: new Set(own.join('\n').replace(name, '').match(/\w+/g)) };
  });
}
