/** "2026-12-17 09:30", which is how Swedish writes it. */
export function localTime(at: number | string): string {
  return new Date(at).toLocaleString('sv-SE').slice(0, 16);
}
