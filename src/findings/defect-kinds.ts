import { unit, type Vector } from './terms.ts';

/** The many ways to name each common kind of defect. Each pattern is matched from the start of a word. */
const PHRASES: Record<string, string> = {
  injection:
    'injection|inject(?:s|ed|able)?\\b|interpolat|concatenat|spliced|parameteri[sz]|unsaniti[sz]|saniti[sz]|unescaped|arbitrary (?:sql|command|code)|or 1 ?= ?1|drop table|xss|cross.site script',
  traversal: 'traversal|\\.\\./|outside (?:of )?the \\w+ (?:folder|directory)|arbitrary files?',
  access:
    'authori[sz]|unauthori[sz]|unauthenticated|permission|ownership|access control|idor|privilege|(?:another|other) (?:user|customer|tenant)|someone else',
  secret: 'secret|credential|api.key|hard.?coded (?:password|token|key)',
  disclosure: 'logged\\b(?!.in)|(?:to|in|into) the logs?\\b|logs\\b|pii\\b|sensitive (?:data|information)|disclos',
  timing: 'timing|constant.time',
  absent:
    "null|nil\\b|undefined|nonetype|(?:is|be|returns?) none\\b|npe\\b|dereferenc|no (?:row|record|match)|does(?: not|n't) exist",
  unawaited: 'await|unawaited|promise|fire.and.forget|(?:not|never|without) wait',
  race: 'race\\b|races\\b|racy|concurren|atomic|thread.safe|toctou|interleav|simultaneous|lost update|at the same time|check.then',
  bounds:
    'off.by.one|out.of.(?:bounds|range)|past the (?:end|last)|one too (?:many|few|far)|one (?:extra|more|past)|indexerror|fencepost|(?:last|first|final) (?:element|item|entry|page)',
  leak: '(?:memory|resource|handle|descriptor|connection|goroutine)s? (?:is )?leak|leaks? (?:an? |the |one )?(?:memory|file|handle|descriptor|connection)|(?:never|not) (?:closed|released|freed|disposed)|unclosed|(?:stays?|left|remains?) open',
  swallowed:
    'swallow|empty catch|error handling|(?:error|exception|failure)s? (?:is |are )?(?:silently )?(?:ignored|discarded|dropped|lost)|(?:ignores|discards|hides) (?:the |every |all )?(?:error|exception|failure)',
  slow: 'n ?\\+ ?1\\b|quadratic|o\\(n|round.trips?|(?:query|request|call) (?:per|for each)|full (?:table )?scan|slow|latency',
  unbounded: 'unbounded|no (?:limit|pagination)|without (?:a )?(?:limit|bound)|out of memory',
  hang: 'deadlock|infinite|forever|never (?:ends|terminates)|hangs?\\b|no timeout',
  zero: 'divi\\w+ by (?:zero|0)|zerodivision|nan\\b',
  rounding: 'rounding|rounded|floating.point|floats?\\b|precision|overflow',
  inverted: 'inverted|reversed|backwards|opposite|swapped|flipped|negated|wrong way',
  stale: 'stale|invalidat|outdated|out.of.date',
  unused: 'unused|dead code|unreachable|never (?:used|called|read)',
  untested: 'untested|no tests?\\b|not (?:tested|covered)|test coverage|missing tests?',
  naming: 'typo|misspel|misleading name|misnamed',
};

const PATTERNS = Object.entries(PHRASES).map(([kind, source]) => ({
  kind,
  pattern: new RegExp(`(?<![a-z])(?:${source})`, 'g'),
}));

/** A mention this far into the text counts half: a finding names its defect first, and the consequences later. */
const HALF_WEIGHT_AT = 60;

/** The kinds of defect that a text names, as a unit vector. Empty when it names none that is known. */
export function defectKinds(text: string): Vector {
  const lower = text.toLowerCase();
  const kinds: Vector = new Map();
  for (const { kind, pattern } of PATTERNS) {
    for (const { index } of lower.matchAll(pattern)) {
      kinds.set(kind, (kinds.get(kind) ?? 0) + 1 / (1 + index / HALF_WEIGHT_AT));
    }
  }
  return unit(kinds);
}
