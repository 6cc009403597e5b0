import type { ChangedFile } from '../../git/changed-file.ts';
import { CoChange } from '../../git/co-change.ts';
import type { GrepLine } from '../../git/grep.ts';
import type { Target } from '../../git/target-types.ts';
import { count } from '../../text/count.ts';
import type { Sources } from '../imports/graph.ts';
import type { ChangedSource } from './changed-source.ts';
import type { ChangedSymbol } from './changed-symbols.ts';
import { editsNeedingContext, enclosingEntries } from './enclosing-entries.ts';
import { fillSections, type Section } from './fill-sections.ts';
import { Mentions } from './mentions.ts';
import { Outlines } from './outlines.ts';
import { RelatedTests } from './related-tests.ts';
import { SECTIONS } from './section-words.ts';
import { shownPath } from './shown.ts';
import { readSubject, type Subject } from './subject.ts';
import { importersEntry, symbolEntry } from './use-entries.ts';

const LEAST_BUDGET = 300;
/** In characters, over all the files of a brief. Beyond it, outlines go by layout. */
const MOST_PARSED = 60_000;
const MOST_PARTNERS = 3;

/** What a careful reader of a change would look up. One instance serves many briefs, and looks nothing up twice. */
export class RelatedCode {
  private readonly changed: Set<string>;
  private readonly outlines: Outlines;
  private readonly subjects = new Map<string, Subject>();
  private readonly rendered = new Map<Subject, string>();
  private mentions: Mentions | undefined;
  private history: CoChange | undefined;
  private tests: RelatedTests | undefined;

  constructor(
    private readonly workspace: Sources,
    private readonly target: Target,
    changedPaths: readonly string[],
  ) {
    this.changed = new Set(changedPaths);
    this.outlines = new Outlines(workspace.store);
  }

  /** Optional. A search reads the whole repository, so naming the coming briefs first lets them all share one. */
  prepare(briefs: readonly { files: readonly ChangedFile[]; budget: number }[]): void {
    const words = briefs.flatMap(({ files, budget }) => this.subjectOf(files, budget)?.words ?? []);
    if (words.length > 0) this.search(words);
  }

  /** Markdown of at most `budget` characters, or ''. A file may come with only some of its hunks. */
  render(files: readonly ChangedFile[], budget: number): string {
    const subject = this.subjectOf(files, budget);
    if (!subject) return '';
    const text = this.rendered.get(subject) ?? this.compose(subject, budget);
    this.rendered.set(subject, text);
    this.outlines.save();
    return text;
  }

  private subjectOf(all: readonly ChangedFile[], budget: number): Subject | undefined {
    const files = all.filter(({ kind, leftOut }) => kind === 'file' && leftOut === undefined);
    if (files.length === 0 || budget < LEAST_BUDGET) return undefined;
    const key = JSON.stringify([budget, files.map(({ path, hunks }) => [path, hunks.map((hunk) => hunk.newStart)])]);
    const subject = this.subjects.get(key) ?? readSubject(this.workspace.repo, files, budget);
    this.subjects.set(key, subject);
    return subject;
  }

  private search(words: readonly string[]): Mentions {
    this.mentions ??= new Mentions(this.workspace, this.target.head, this.gone());
    this.mentions.search(words);
    return this.mentions;
  }

  private compose({ files, sources, symbols, cut, words }: Subject, budget: number): string {
    const present = this.workspace.repo.listFiles(this.target.head);
    const edited = sources.filter(({ file }) => file.status !== 'added');
    const mentions = this.search(words);
    const byPath = new Map(sources.map((source) => [source.file.path, source]));
    const isShown = ({ path, line }: GrepLine): boolean => byPath.get(path)?.shows(line) ?? false;
    const uses = (source: ChangedSource, change: ChangedSymbol['change']): string[] =>
      (symbols.get(source) ?? [])
        .filter((symbol) => symbol.change === change)
        .flatMap((symbol) => symbolEntry(source, symbol, mentions, isShown));
    const dangling = ({ file: { oldPath, status } }: ChangedSource): string[] =>
      // In Go an import names a folder, which outlives one file.
      present.has(oldPath) || oldPath.endsWith('.go')
        ? []
        : importersEntry(`${shownPath(oldPath)}, ${status} but still imported`, mentions.importersOf(oldPath));
    const callers = (source: ChangedSource): string[] => {
      const { path, status } = source.file;
      const entries = uses(source, 'body');
      if (entries.length > 0 || status === 'deleted') return entries;
      const importers = mentions.importersOf(path).filter((line) => !isShown(line));
      return importersEntry(`${shownPath(path)} is imported by`, importers);
    };
    const testsOf = (source: ChangedSource): string[] => {
      const { file } = source;
      const users = (symbols.get(source) ?? []).flatMap(({ name }) => mentions.usesOf(name, file));
      const tied = [...users.filter(({ tie }) => tie !== 'none'), ...mentions.importersOf(file.path)];
      this.tests ??= new RelatedTests(present.keys(), (path) => this.isTouched(path));
      return this.tests.entry(
        source,
        tied.map(({ path }) => path),
      );
    };
    const filled = (lists: string[][]): string[][] => lists.filter((entries) => entries.length > 0);

    const sections: Section[] = [
      { ...SECTIONS.removed, queues: filled(edited.map((each) => [...dangling(each), ...uses(each, 'removed')])) },
      { ...SECTIONS.declaration, queues: filled(edited.map((each) => uses(each, 'declaration'))) },
      { ...SECTIONS.partners, queues: filled(files.map((file) => this.partners(file))) },
      { ...SECTIONS.enclosing, queues: this.enclosing(edited) },
      { ...SECTIONS.body, queues: filled(edited.map(callers)) },
      { ...SECTIONS.tests, queues: filled(sources.map(testsOf)) },
    ];
    return fillSections(sections, budget, cut > 0 ? [`the users of ${count(cut, 'more changed name')}`] : []);
  }

  private gone(): string[] {
    const present = this.workspace.repo.listFiles(this.target.head);
    return [...this.workspace.repo.listFiles(this.target.base).keys()].filter((path) => !present.has(path));
  }

  private enclosing(sources: readonly ChangedSource[]): Iterable<string>[] {
    const needy = sources
      .filter(({ file }) => file.status !== 'deleted')
      .map((source) => ({ source, edits: editsNeedingContext(source) }))
      .filter(({ edits }) => edits.length > 0);
    const parse = needy.reduce((sum, { source }) => sum + source.text.length, 0) <= MOST_PARSED;
    return needy.map(({ source, edits }) => enclosingEntries(source, edits, () => this.outlines.of(source, parse)));
  }

  private partners({ path, oldPath, status }: ChangedFile): string[] {
    if (status === 'added') return [];
    const { repo } = this.workspace;
    this.history ??= new CoChange(repo, this.target.base);
    return this.history
      .partnersOf(oldPath)
      .filter((partner) => repo.listFiles(this.target.head).has(partner.path) && !this.isTouched(partner.path))
      .slice(0, MOST_PARTNERS)
      .map((it) => `${shownPath(it.path)}: in ${it.together} of the ${it.of} commits that changed ${shownPath(path)}`);
  }

  /** Path limits keep some of a change out of its list of paths, so the trees are asked too. */
  private isTouched(path: string): boolean {
    const blobAt = (revision: string): string | undefined => this.workspace.repo.listFiles(revision).get(path);
    return this.changed.has(path) || blobAt(this.target.base) !== blobAt(this.target.head);
  }
}
