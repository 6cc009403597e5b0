/** Something that a file names. Lines count from 1. */
export interface Definition {
  name: string;
  kind: 'function' | 'type' | 'value';
  line: number;
  endLine: number;
  /** Whether other files can use it. A method is exported if its type is and it is not private. */
  exported: boolean;
}
