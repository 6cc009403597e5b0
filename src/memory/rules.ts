import { posix } from 'node:path';
import { MusterError } from '../errors.ts';
import { averageLinkage } from '../findings/average-linkage.ts';
import { defectKinds } from '../findings/defect-kinds.ts';
import { REWORDED_FROM, similarity } from '../findings/duplicates.ts';
import type { Finding } from '../findings/finding.ts';
import { isBuiltInCheck } from '../findings/merge.ts';
import { groupBy } from '../group-by.ts';
import type { Lesson } from '../store/knowledge.ts';
import type { Store } from '../store/store.ts';
import { clip } from '../text/clip.ts';
import { listSome } from '../text/count.ts';
import { markOf, tidy } from './lesson.ts';

export interface ProposedRule extends Lesson {
  /** Made from its words and paths, so that what is accepted is what was read. */
  id: string;
  findings: string[];
}

const DISMISSALS_FOR_A_RULE = 3;
/** Grouping by words compares every pair. */
const MOST_COMPARED = 150;
/** A title that names two kinds alike is of neither. */
const DOMINANT_FROM = 0.8;
const REASONS_GIVEN = 3;
const RULED_ON = 'knowledge:ruled-on';
const KIND_NAMES: Record<string, string> = {
  injection: 'injection',
  traversal: 'path traversal',
  access: 'missing authorisation',
  secret: 'hard-coded credentials',
  disclosure: 'sensitive data in logs',
  timing: 'timing attacks',
  absent: 'null or missing values',
  unawaited: 'unawaited promises',
  race: 'race conditions',
  bounds: 'off-by-one errors',
  leak: 'resource leaks',
  swallowed: 'swallowed errors',
  slow: 'slow code',
  unbounded: 'unbounded growth',
  hang: 'hangs or missing timeouts',
  zero: 'division by zero',
  rounding: 'rounding or precision',
  stale: 'stale data',
  unused: 'unused code',
  untested: 'missing tests',
  naming: 'typos or misleading names',
};

/** One for each kind of finding that people have dismissed three times since they last ruled on it. */
export function proposedRules(store: Store): ProposedRule[] {
  const ruledOn = new Set(store.notes.get<string[]>(RULED_ON));
  const dismissed = store.reviews
    .branches()
    .flatMap((branch) => store.findings.onBranch(branch))
    .filter(({ id, status }) => status === 'dismissed' && !ruledOn.has(id))
    // A built-in check reads no brief, so no rule would stop it.
    .filter(({ reviewers }) => !reviewers.every(isBuiltInCheck))
    .sort((a, b) => a.id.localeCompare(b.id, 'en', { numeric: true }));
  return [...groupBy(dismissed, kindOf)].flatMap(([kind, findings]) =>
    (kind ? [findings] : alike(findings.slice(-MOST_COMPARED)))
      .filter((group) => group.length >= DISMISSALS_FOR_A_RULE)
      .map((group) => ruleFrom(group, kind ?? `findings like "${group[0]?.title}"`)),
  );
}

/** A line for whoever has just dismissed these findings, if that led to a proposal. */
export function ruleNotice(store: Store, dismissed: readonly string[]): string | undefined {
  const rule = proposedRules(store).find(({ findings }) => findings.some((id) => dismissed.includes(id)));
  return (
    rule &&
    `${rule.findings.length} findings of this kind are now dismissed: \`muster knowledge list\` proposes ${rule.id}, which would stop them.`
  );
}

/** Either way its dismissals are spent, so the same rule is not proposed from them again. */
export function ruleOn(store: Store | undefined, id: string, answer: 'accepted' | 'rejected'): ProposedRule {
  const unknown = (): MusterError =>
    new MusterError(`No rule "${id}" is proposed now. \`muster knowledge list\` shows those that are, with their ids.`);
  if (!store) throw unknown();
  return store.transaction(() => {
    const rule = proposedRules(store).find((each) => each.id === id.toLowerCase());
    if (!rule) throw unknown();
    const key = `rule ${rule.findings.join(' ')}`;
    if (answer === 'accepted') store.knowledge.save({ ...tidy(rule), key, branch: null, asked: true });
    store.notes.set(RULED_ON, [...(store.notes.get<string[]>(RULED_ON) ?? []), ...rule.findings]);
    store.events.log(`rule.${answer}`, { rule: rule.id, title: rule.title, findings: rule.findings });
    return rule;
  });
}

/** From the title alone: an explanation names consequences too, and a rule about those would silence too much. */
function kindOf({ title }: Finding): string | undefined {
  const [kind = ''] = [...defectKinds(title)].find(([, weight]) => weight >= DOMINANT_FROM) ?? [];
  return KIND_NAMES[kind];
}

function alike(findings: readonly Finding[]): Finding[][] {
  const groups = averageLinkage(findings, (a, b) => similarity(a.title, b.title) - REWORDED_FROM);
  return groups.map((group) => findings.filter((finding) => group.includes(finding)));
}

function ruleFrom(group: readonly Finding[], subject: string): ProposedRule {
  const findings = group.map(({ id }) => id);
  const reasons = [...new Set(group.flatMap(({ reason }) => reason ?? []))].slice(-REASONS_GIVEN);
  const lesson = tidy({
    kind: 'decision',
    title: `Do not raise ${subject}`,
    text: `Dismissed because: ${reasons.map((reason) => `"${clip(reason, 200)}"`).join(', ')}.`,
    paths: scopeOf(group.map(({ path }) => path)),
    source: `dismissals of ${listSome(findings)}`,
  });
  return { ...lesson, id: `rule-${markOf(lesson).slice(0, 6)}`, findings };
}

/** Close to the evidence: a folder where two of its files had a dismissal, and else the file. */
function scopeOf(paths: readonly string[]): string[] {
  const files = [...new Set(paths)].sort();
  return files.map((file) => {
    const folder = posix.dirname(file);
    const shared = folder !== '.' && files.some((other) => other !== file && posix.dirname(other) === folder);
    return shared ? `${folder}/` : file;
  });
}
