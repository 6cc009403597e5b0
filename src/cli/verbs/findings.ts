import { MusterError } from '../../errors.ts';
import { findingById } from '../../findings/decide.ts';
import { CLASSES, type Finding, isShown, isUnsettled, SEVERITIES, STATUSES } from '../../findings/finding.ts';
import { rank } from '../../findings/weight.ts';
import { listBranches } from '../../git/branches.ts';
import { pathMatcher } from '../../git/path-matcher.ts';
import { branchHere } from '../../memory/branch-here.ts';
import { count } from '../../text/count.ts';
import { didYouMean } from '../../text/nearest.ts';
import { oneOf } from '../../text/one-of.ts';
import { followRenamedBranch } from '../../workflows/review/renamed-branch.ts';
import type { Call, Verb } from '../call.ts';
import { entry } from '../finding-entry.ts';
import { idsOf, splitAtCommas } from '../finding-ids.ts';
import { lines } from '../paragraphs.ts';
import { accept, dismiss, reopen } from './findings-decide.ts';

export const list: Verb = {
  name: 'findings',
  words: '[id...]',
  description: "list this branch's open findings, or show some in full",
  flags: [
    { usage: '--status <list>', help: STATUSES.join(', '), repeatable: true },
    { usage: '--severity <list>', help: SEVERITIES.join(', '), repeatable: true },
    { usage: '--class <list>', help: CLASSES.join(', '), repeatable: true },
    { usage: '--reviewer <list>', help: 'a job or a focus: security-1, security, check', repeatable: true },
    { usage: '--file <glob>', help: "a file, folder or glob, from the repository's root", repeatable: true },
    { usage: '--branch <name>', help: 'another branch' },
    { usage: '--all', help: 'include closed findings and those under confidence 60' },
  ],
  run: (call) => (call.request.words.length > 0 ? printInFull(call) : printList(call)),
};

export const FINDINGS_VERBS: readonly Verb[] = [list, dismiss, accept, reopen];

function printList(call: Call): undefined {
  const wanted = filterOf(call);
  const branch = branchOf(call);
  const store = call.storeIfUsed();
  const all = store?.findings.onBranch(branch) ?? [];
  const findings = rank(all.filter(wanted));
  return call.print(
    findings.map((finding) => ({ ...finding, branch })),
    () => {
      if (all.length === 0 && !store?.reviews.latestOn(branch)) {
        return lines(`${branch} has had no review yet. Start one with \`muster review\`.`);
      }
      const rest = all.length - findings.length;
      const others = rest > 0 ? ` ${rest} not listed; \`muster findings --all\` lists every one.` : '';
      const total = lines(`${count(findings.length, 'finding')} on ${branch}.${others}`);
      return [...findings.map((finding) => entry(finding)), total].join('\n\n');
    },
  );
}

function printInFull(call: Call): undefined {
  const [first = ''] = call.request.words;
  if (!/^f\d/i.test(first)) {
    const hint =
      didYouMean(first, ['dismiss', 'accept', 'reopen', 'merge']) || ' To list the findings in a file, give --file.';
    throw new MusterError(`"${first}" is neither a finding's id, such as f3, nor a verb.${hint}`);
  }
  const findings = idsOf(call)
    .map((id) => findingById(call.storeIfUsed(), id))
    .map(({ branch, finding }) => ({ ...finding, branch }));
  return call.print(findings, () =>
    findings
      .map((each) =>
        entry(each, [`Why: ${each.why}`, `Fix: ${each.fix}`, `From ${each.reviewers.join(', ')}, on ${each.branch}`]),
      )
      .join('\n\n'),
  );
}

function branchOf(call: Call): string {
  const { repo } = call;
  const store = call.storeIfUsed();
  const named = call.flag('branch');
  const branch = named ?? branchHere(repo);
  if (store) followRenamedBranch({ repo, store }, branch);
  if (named === undefined) return branch;
  const known = [...(store?.reviews.branches() ?? []), ...listBranches(repo).map(({ name }) => name)];
  if (known.includes(named)) return named;
  throw new MusterError(`There is no branch "${named}".${didYouMean(named, known) || ' `muster history` names them.'}`);
}

function filterOf(call: Call): (finding: Finding) => boolean {
  const among = (flag: string, allowed: readonly string[]): ((value: string) => boolean) => {
    const chosen = splitAtCommas(call.list(flag)).map((word) => oneOf(allowed, word, `--${flag}`));
    return (value) => chosen.length === 0 || chosen.includes(value);
  };
  const [status, severity, kind] = [among('status', STATUSES), among('severity', SEVERITIES), among('class', CLASSES)];
  const reviewers = splitAtCommas(call.list('reviewer'));
  const named = (job: string): boolean =>
    reviewers.some((name) => job === name || job.startsWith(`${name}-`) || job.startsWith(`${name}:`));
  const globs = [...call.list('file'), ...call.request.paths];
  const inFiles = pathMatcher(globs.length > 0 ? globs : ['.']);
  const anyStatus = call.list('status').length > 0;
  return (finding) =>
    (call.request.flags.all === true || (isShown(finding) && (anyStatus || isUnsettled(finding)))) &&
    status(finding.status) &&
    severity(finding.severity) &&
    kind(finding.class) &&
    (reviewers.length === 0 || finding.reviewers.some(named)) &&
    inFiles(finding.path);
}
