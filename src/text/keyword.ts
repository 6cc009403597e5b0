/** One of a format's own words as it is compared: " Error." and "ＥＲＲＯＲ" are both "error". */
export function keyword(text: string): string {
  return text.normalize('NFKC').trim().toLowerCase().replace(/\.$/, '');
}
