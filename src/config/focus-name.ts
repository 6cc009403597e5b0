const LONGEST = 40;

/** A focus as it appears in file names and job ids: "API Design" is "api-design". Empty if nothing usable is left. */
export function focusName(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .slice(0, LONGEST)
    .replace(/^-|-$/g, '');
}
