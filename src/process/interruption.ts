/** A step that must simply be done again. No `MusterError`, which a workflow may record as a fault of the work. */
export class Interruption extends Error {}
