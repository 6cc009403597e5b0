import { lineFinder } from '../../context/line-finder.ts';
import { findSecrets, type Secret } from '../../text/secrets.ts';
import { type Hit, type Passage, textOf } from './passage.ts';

/** Where made-up credentials are the rule. */
const ILLUSTRATIVE =
  /(?:^|[/._-])(?:tests?|specs?|testdata|fixtures?|mocks?|examples?|samples?|template|docs?|locales?|i18n)[/._-]|\.(?:example|sample|template|dist)$/i;

/** Secrets on added lines. With `formatsOnly`, nothing is guessed from a value's surroundings. */
export function findCredentials(passage: Passage, formatsOnly: boolean): Hit[] {
  const { path, language, rows } = passage;
  const text = textOf(rows);
  const lineAt = lineFinder(text);
  const guesses = !formatsOnly && language !== 'prose' && !ILLUSTRATIVE.test(path);
  // Without quotation marks, a value in code is a variable.
  const allowsBare = language === 'data' || language === 'script';
  const hits: Hit[] = [];
  let keyEnd = Number.NEGATIVE_INFINITY;

  for (const secret of findSecrets(text)) {
    const index = lineAt(secret.start) - 1;
    const row = rows[index];
    if (!row?.changed) continue;
    if (secret.evidence !== 'format' && (!guesses || (secret.evidence === 'bare' && !allowsBare))) continue;
    if (secret.name === 'private key') {
      const continues = index <= keyEnd + 1;
      keyEnd = index;
      // A key's body has no room for a comment, so its header may carry the allowance.
      const header = rows.slice(Math.max(0, index - 4), index).findLast((above) => above.text.includes('-----BEGIN'));
      if (continues || header?.text.includes('muster:allow')) continue;
    }
    if (hits.at(-1)?.row !== row) hits.push({ row, ...describe(secret) });
  }
  return hits;
}

function describe({ name, evidence, start, end }: Secret): Omit<Hit, 'row'> {
  const certain = evidence === 'format';
  return {
    reviewer: 'check:secret',
    severity: certain ? 'critical' : 'high',
    // A short value may be an innocent word, so it is only a suggestion.
    confidence: certain ? 95 : evidence === 'url' || end - start >= 16 ? 80 : 70,
    title: `Hard-coded ${name}`,
    why: `Anyone who can read the repository can use this ${name}, and once committed it stays in the history even if the line is deleted.`,
    fix: 'Revoke and replace it, then read the new one from the environment or a secret store. If it is made up, add `muster:allow` to the line.',
  };
}
