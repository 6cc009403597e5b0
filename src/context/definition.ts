/** Something that a file names. Lines count from 1. */
export interface Definition {
  name: string;
  kind: 'function' | 'type' | 'value';
  line: number;
  endLine: number;
}
