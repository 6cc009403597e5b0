export interface Problem {
  kind: 'path' | 'script' | 'import' | 'unreadable' | 'size' | 'contradiction' | 'vague';
  /** Only what code has shown to be wrong is broken. The rest is advice. */
  broken: boolean;
  path: string;
  line: number;
  message: string;
  /** From the auditor: the words at fault, what they conflict with, and better words. */
  quote?: string;
  against?: { path: string; line: number; quote: string };
  fix?: string;
}

export interface InstructionFile {
  path: string;
  text: string;
  /** An agent, command or skill. These are often written for any project, so what they name need not be in this one. */
  generic: boolean;
}
