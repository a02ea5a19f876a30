/** `born_on` and `bornOn` become "Born on", and `shelter.city` "Shelter city". */
export function labelOf(name: string): string {
  const words = name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .replace(/[_.]+/g, ' ')
    .trim()
    .toLowerCase();
  return words.replace(/^./u, (first) => first.toUpperCase()) || name;
}
