import type { Severity } from '../findings/finding.ts';
import { focusOf, isCheck } from '../findings/merge.ts';
import { shortHash } from '../text/short-hash.ts';
import { findingText, levelOf } from './annotations.ts';
import type { ReviewResult } from './review-result.ts';
import { type ReportedFinding, tally } from './tally.ts';
import { gapsLine } from './verdict-words.ts';

const SCHEMA = 'https://json.schemastore.org/sarif-2.1.0.json';
/** The middle of each band by which GitHub turns a score back into a severity. */
const SECURITY_SCORES: Record<Severity, string> = { critical: '9.5', high: '8.0', medium: '5.5', low: '2.0' };
const SECURITY_SOURCES = ['security', 'check:secret'];

/** SARIF 2.1.0, with a run for each review. With none it has one empty run, since code scanning refuses no runs. */
export function renderSarif(results: readonly ReviewResult[]): string {
  // Code scanning wants a category for each run of one tool in a file. It reads that up to the last slash.
  const runs = results.map((result) =>
    runOf(result, results.length > 1 ? `muster/${result.target.branch}/` : 'muster/'),
  );
  const empty = { tool: toolWith([]), automationDetails: { id: 'muster/' }, results: [] };
  return JSON.stringify({ $schema: SCHEMA, version: '2.1.0', runs: runs.length > 0 ? runs : [empty] }, null, 2);
}

function toolWith(rules: readonly object[]): object {
  return { driver: { name: 'Muster', rules } };
}

function runOf(result: ReviewResult, category: string): object {
  const groups = tally(result);
  const findings = [...groups.open, ...groups.setAside];
  const prints = fingerprints(result.findings);
  const entries = findings.map((finding) => ({ finding, rule: ruleOf(finding, result) }));
  const rules = new Map(entries.map(({ rule }) => [rule.id, rule]));
  const ids = [...rules.keys()];
  const gaps = gapsLine(result);
  const notes = [gaps, ...result.warnings].filter((text) => text !== '');
  return {
    tool: toolWith([...rules.values()]),
    automationDetails: { id: category },
    invocations: [
      {
        executionSuccessful: gaps === '',
        toolExecutionNotifications: notes.map((text) => ({ level: 'warning', message: { text } })),
      },
    ],
    results: entries.map(({ finding, rule }) => {
      const { id, title, severity, confidence, status, reviewers, reason } = finding;
      return {
        ruleId: rule.id,
        ruleIndex: ids.indexOf(rule.id),
        level: levelOf(finding, groups),
        message: { text: `${title}\n\n${findingText(finding)}` },
        ...placeOf(finding),
        partialFingerprints: { primaryLocationLineHash: prints.get(finding) },
        ...(groups.setAside.includes(finding) && {
          suppressions: [{ kind: 'external', status: 'accepted', justification: reason || status }],
        }),
        properties: { id, severity, confidence, class: finding.class, status, reviewers },
      };
    }),
    properties: { run: result.run, branch: result.target.branch, verdict: result.verdict },
  };
}

/** A rule stands for who found it. Code scanning reads security scores from rules, so those are split by severity. */
function ruleOf(
  { reviewers, severity }: ReportedFinding,
  result: ReviewResult,
): { id: string; [key: string]: unknown } {
  const sources = reviewers.map(
    (name) => result.reviewers.find((record) => record.name === name)?.focus ?? focusOf(name),
  );
  const security = sources.find((source) => SECURITY_SOURCES.includes(source));
  const source = security ?? sources.toSorted()[0] ?? 'review';
  const finder = isCheck(source) ? `${source.slice('check:'.length)} check` : `${source} review`;
  return {
    id: source.replace(':', '/') + (security ? `/${severity}` : ''),
    shortDescription: { text: `Finding of the ${finder}` },
    fullDescription: { text: `A defect that the ${finder} reported in a change.` },
    help: { text: 'The message says what goes wrong and how to fix it. `muster show` prints the whole review.' },
    properties: security
      ? { tags: ['security'], 'security-severity': SECURITY_SCORES[severity] }
      : { tags: ['review'] },
  };
}

function placeOf({ path, side, line, endLine, quote, suggestion }: ReportedFinding): object {
  const uri = path.split('/').map(encodeURIComponent).join('/');
  const artifactLocation = { uri, uriBaseId: '%SRCROOT%' };
  // Code scanning needs a line, and deleted code has none.
  if (side === 'old') return { locations: [{ physicalLocation: { artifactLocation, region: { startLine: 1 } } }] };
  const lines = { startLine: Math.max(1, line), endLine: Math.max(1, line, endLine) };
  const replacements = [{ deletedRegion: lines, insertedContent: { text: suggestion } }];
  return {
    locations: [{ physicalLocation: { artifactLocation, region: { ...lines, snippet: { text: quote } } } }],
    ...(suggestion !== undefined && { fixes: [{ artifactChanges: [{ artifactLocation, replacements }] }] }),
  };
}

/** From the file and the code alone: lines move, models reword, and a fresh clone numbers its findings anew. */
function fingerprints(findings: readonly ReportedFinding[]): Map<ReportedFinding, string> {
  const seen = new Map<string, number>();
  const inOrder = findings.toSorted((a, b) => a.line - b.line || a.id.localeCompare(b.id, 'en', { numeric: true }));
  return new Map(
    inOrder.map((finding) => {
      const code = `${finding.path}\0${finding.quote.replace(/\s+/g, '')}`;
      const hash = shortHash(code, 16);
      seen.set(hash, (seen.get(hash) ?? 0) + 1);
      return [finding, `${hash}:${seen.get(hash)}`];
    }),
  );
}
