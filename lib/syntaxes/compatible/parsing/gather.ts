import { splitBrackets, type QueryString } from '../../query-string';

export interface Gathered {
  /** The name without a closing `[]` or `[0]`. */
  readonly name: string;
  readonly values: string[];
  /** Whether it was written as a PHP array. */
  readonly isArray: boolean;
}

/** Joins the items of each PHP array, `a[]=1&a[]=2`. Other repeats stay apart, unless `repeats` joins them too. */
export function gather(query: QueryString, repeats: (name: string) => boolean = () => false): Gathered[] {
  const all: Gathered[] = [];
  const open = new Map<string, Gathered>();
  for (const parameter of query) {
    const [, ...keys] = splitBrackets(parameter.name);
    const isArray = keys.length > 0 && isIndex(keys.at(-1)!);
    const name = isArray ? parameter.name.slice(0, parameter.name.lastIndexOf('[')) : parameter.name;
    const joins = isArray || repeats(name);
    let gathered = joins ? open.get(name) : undefined;
    if (!gathered) all.push((gathered = { name, values: [], isArray }));
    if (joins) open.set(name, gathered);
    gathered.values.push(parameter.value);
  }
  return all;
}

/** Whether a bracket's key is a place in an array. */
export function isIndex(key: string): boolean {
  return /^\d*$/.test(key);
}
