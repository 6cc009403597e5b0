import type { FileEntry } from '../git/changed-file.ts';
import type { Target } from '../git/target-types.ts';

export type FileKind = 'entry' | 'core' | 'infrastructure' | 'test' | 'docs';

export interface MappedFile extends FileEntry {
  /** The name of its section. */
  section: string;
  role: FileKind;
  /** What it does in this change. Empty without agents. */
  note: string;
  /** The sections that outvoted analysts chose. */
  dissent: string[];
}

export interface MapEdge {
  from: string;
  to: string;
  label: string;
  confidence: 'computed' | 'high' | 'low';
}

export interface MapSection {
  name: string;
  narrative: string;
  suggestions: string[];
}

/** Everything that a map's reports are rendered from. Sections and files are in reading order. */
export interface MapResult {
  run: string;
  /** 1 for the branch's first map. */
  number: number;
  startedAt: number;
  target: Target;
  byAgents: boolean;
  summary: string;
  questions: string[];
  requirements: {
    id: string;
    text: string;
    coverage: 'full' | 'partial' | 'none';
    disputed: boolean;
    paths: string[];
    note: string;
  }[];
  judgement: { path: string; why: string }[];
  manualChecks: string[];
  sections: MapSection[];
  files: MappedFile[];
  /** An end may be an unchanged file. */
  edges: MapEdge[];
  failed: { job: string; reason: string }[];
}
