import { posix } from 'node:path';
import { plural, singular } from 'pluralize';
import { GeneratorError } from './generator-error';

export interface Names {
  /** The folders before the name, such as `admin` in `admin/vet-visits`. */
  readonly folder: string;
  /** `vet-visits`, or whatever was typed. */
  readonly given: string;
  /** `vet-visit` */
  readonly one: string;
  /** `vet-visits` */
  readonly many: string;
}

export function namesOf(typed: string, path = ''): Names {
  const whole = posix.join(path, typed).replaceAll('\\', '/');
  const given = kebabCase(posix.basename(whole));
  if (!/^[a-z][a-z\d]*(-[a-z\d]+)*$/.test(given))
    throw new GeneratorError(
      `"${typed}" cannot name a class. Use letters, digits and dashes, and start with a letter.`,
    );
  if (whole.split('/').includes('..')) throw new GeneratorError(`"${whole}" is outside the source folder.`);
  return { folder: posix.dirname(whole), given, one: singular(given), many: plural(given) };
}

export function kebabCase(name: string): string {
  return name
    .replace(/([a-z\d])([A-Z])/g, '$1-$2')
    .replace(/[_\s]/g, '-')
    .toLowerCase();
}

export function pascalCase(name: string): string {
  return name.replace(/(?:^|-)(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** `BlogPost` for a model or a table called `blog_posts`. A name that is a class's already stays. */
export function singularClassName(name: string): string {
  if (/^[A-Z][A-Za-z\d]*$/.test(name) && singular(name) === name) return name;
  return pascalCase(
    singular(
      kebabCase(name)
        .replace(/^-+|-+$/g, '')
        .replace(/-+/g, '-'),
    ),
  );
}
