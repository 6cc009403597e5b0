import type { Language } from '../../context/language.ts';
import type { Hit, Passage } from './passage.ts';

type Patterns = Partial<Record<Language, RegExp>>;

const FOCUSED: Patterns = {
  javascript:
    /(?<![\w$.])(?:describe|it|test|context|suite|specify|bench)(?:\.\w+){0,2}\.only(?:\.\w+){0,2} ?[(`]|^(?:fit|fdescribe|fcontext)(?:\((?:["'`]|$)|\.each\b)/,
  python: /^@pytest\.mark\.(?:only|focus)\b/,
  go: /^(?:var _ = )?(?:ginkgo\.)?F(?:Describe|DescribeTable|Context|It|When|Entry|Specify)\(["`]/,
  ruby: /^(?:RSpec\.)?(?:f(?:it|describe|context|specify|scenario)[ (]+["'A-Z]|(?:it|describe|context|specify|scenario)\b.*, *(?::focus\b|focus: true))/,
  php: /^(?:\}\)|(?:it|test)\(.*\))->only\(\)/,
};

const DEBUGGERS: Patterns = {
  javascript: /(?:^|[;{)] *|\belse )debugger *(?:[;}]|$)/,
  python: /(?:^|[;:] *)(?:breakpoint\(\)|(?:i?pdb|pudb|pytest|__import__\([ "']+\))\.set_trace\()/,
  go: /\bruntime\.Breakpoint\(\)/,
  rust: /\bdbg!\(|\b(?:intrinsics|arch)::breakpoint\(\)/,
  ruby: /(?:^|; *)(?:binding\.(?:pry|irb|break|remote_pry)|byebug|debugger)(?: *;|$| +(?:if|unless)\b)/,
  php: /(?:^|[;{)] *)(?:xdebug_break|dd)\(/,
};

/** Whatever a pattern above matches holds one of these. */
export const LEFTOVER_CLUE =
  /only|focus|f(?:it|describe|context|specify|scenario)|F(?:Describe|Context|It|When|Entry|Specify)|debug|reakpoint|set_trace|dbg!|binding\.|byebug|dd\(/;

/** Focused tests and debugger statements on added lines. */
export function findLeftovers({ language, rows }: Passage): Hit[] {
  const hits: Hit[] = [];
  for (const row of rows.filter(({ changed }) => changed)) {
    const code = row.code.trim().slice(0, 500).replace(/\s+/g, ' ');
    if (FOCUSED[language]?.test(code)) {
      hits.push({
        row,
        reviewer: 'check:focused-test',
        severity: 'high',
        confidence: 95,
        title: 'Focused test switches off the others',
        why: 'While this test is focused the runner leaves out the others, so the suite passes whatever they would find.',
        fix: 'Remove the focus, so that every test runs.',
      });
    }
    if (DEBUGGERS[language]?.test(code)) {
      const halts = !code.includes('dbg!') && language !== 'javascript';
      hits.push({
        row,
        reviewer: 'check:debugger',
        severity: halts ? 'high' : 'medium',
        confidence: 95,
        title: 'Debugger statement left in',
        why: halts
          ? 'The program stops when it reaches this line, so a request or a job hangs or dies.'
          : language === 'rust'
            ? 'It prints the value to standard error on every call, in release builds too.'
            : 'The program pauses here for anyone who has a debugger or the browser tools open.',
        fix: 'Remove the statement.',
      });
    }
  }
  return hits;
}
