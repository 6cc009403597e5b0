import type { Flow } from '../../engine/flow.ts';
import { CERTAIN_FROM, type Claim, type Finding, type Place, SEVERITIES } from '../../findings/finding.ts';
import { combine } from '../../findings/merge.ts';
import { locateFiles } from '../../findings/sarif/locate-files.ts';
import type { Repository } from '../../git/repository.ts';
import { clip } from '../../text/clip.ts';
import { oneLine } from '../../text/printable.ts';
import { maskSecrets } from '../../text/secrets.ts';
import { followFindings } from '../review/earlier-findings.ts';
import type { ReviewedCode } from '../review/reviewed-code.ts';
import type { FeedbackItem, Unplaced } from './feedback.ts';

export interface Imported {
  ids: string[];
  unplaced: Unplaced[];
}

/** Beyond this many new findings, a tool's own fixer does better. The same command takes the next lot. */
const MOST_NEW = 100;
const MOST_QUOTED_LINES = 5;
const LONGEST_TITLE = 120;
const LONGEST_TEXT = 4000;

/** Stores each item as a finding on the branch, unless it is one already. Runs inside one transaction. */
export function importFeedback(flow: Flow, code: ReviewedCode, branch: string, items: FeedbackItem[]): Imported {
  const { repo, store } = flow;
  const { head } = code.target;
  const paths = locateFiles(new Set(items.map(({ path }) => path)), repo.root, repo.listFiles(head));
  const standing = store.findings.onBranch(branch).filter(({ status }) => status !== 'fixed');
  const known = followFindings(repo, code.target, standing).map(({ finding }) => finding);
  const room = known.length + MOST_NEW;
  const ids = new Set<string>();
  const unplaced: Unplaced[] = [];

  const take = (item: FeedbackItem): { id: string } | string => {
    const path = paths.get(item.path);
    if (path === undefined) return 'It names no file of this repository.';
    if (known.length >= room) return `Only ${MOST_NEW} new findings are taken at once: run the command again.`;
    const place = placeOf(repo, code, { ...item, path });
    if (typeof place === 'string') return place;
    const claim = claimOf(item, place);
    const twin = known.find((finding) => isSame(finding, claim));
    if (twin) return twin;
    const { anchored: _, ...merged } = combine([claim]);
    const origin = { id: store.findings.nextId(), firstRun: flow.run.id, revision: head };
    const finding: Finding = { ...merged, ...origin, class: code.classOf(claim), status: 'open', exchanges: [] };
    store.findings.save(branch, finding);
    known.push(finding);
    return finding;
  };

  for (const item of items.toSorted((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity))) {
    const note = `feedback:${branch}:${item.key}`;
    const earlier = store.findings.get(store.notes.get<string>(note) ?? '');
    const taken = earlier?.branch === branch ? earlier.finding : take(item);
    if (typeof taken === 'string') {
      const where = item.path && `${item.path}${item.line === null ? '' : `:${item.line}`} `;
      unplaced.push({ item: `${where}${item.title}`, why: taken });
      continue;
    }
    store.notes.set(note, taken.id);
    ids.add(taken.id);
  }
  return { ids: [...ids], unplaced };
}

/** The place, or why there is none. */
function placeOf(repo: Repository, code: ReviewedCode, { path, line, endLine, quotes }: FeedbackItem): Place | string {
  if (quotes) {
    const places = quotes.map((quote) => code.place({ path, line: line ?? 1, quote, side: 'new' }));
    const why =
      quotes.length > 0 ? 'The code that it is about is no longer there.' : 'It is outdated and quotes no code.';
    return places.find((place) => place?.side === 'new') ?? why;
  }
  const lines = maskSecrets(repo.readText(code.target.head, path) ?? '').split('\n');
  const first = lines.findIndex((text, at) => at + 1 >= (line ?? 1) && text.trim() !== '') + 1;
  if (first === 0) return 'Its file has no such line, so it is probably about other code.';
  const last = Math.min(Math.max(first, endLine ?? first), first + MOST_QUOTED_LINES - 1, lines.length);
  return {
    path,
    line: first,
    endLine: last,
    side: 'new',
    quote: clip(lines.slice(first - 1, last).join('\n'), LONGEST_TEXT),
  };
}

function claimOf({ reviewer, severity, title, why, fix }: FeedbackItem, place: Place): Claim {
  return {
    ...place,
    reviewer: clip(oneLine(reviewer), LONGEST_TITLE),
    anchored: true,
    severity,
    confidence: CERTAIN_FROM,
    title: clip(oneLine(maskSecrets(title)), LONGEST_TITLE),
    why: clip(maskSecrets(why), LONGEST_TEXT),
    fix: clip(maskSecrets(fix), LONGEST_TEXT),
  };
}

/** Only the very same words count: a remark that merely resembles a finding may ask for something else. */
function isSame(finding: Finding, { path, line, title, why }: Claim): boolean {
  const saysIt = finding.claims.some((claim) => claim.title === title && claim.why === why);
  return finding.path === path && finding.line === line && saysIt;
}
