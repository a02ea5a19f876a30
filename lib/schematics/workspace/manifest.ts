import type { Tree } from '@angular-devkit/schematics';
import { GeneratorError } from '../generator-error';

type Section = 'dependencies' | 'devDependencies';
type Json = { name?: string; type?: string; version?: string; prisma?: { schema?: string } } & Partial<
  Record<Section, Record<string, string>>
>;

const PATH = '/package.json';

/** The app's `package.json`. */
export class Manifest {
  /** The packages that were added, and so need an install. */
  readonly added: string[] = [];
  private readonly json: Json;

  constructor(private readonly tree: Tree) {
    this.json = tree.exists(PATH) ? (tree.readJson(PATH) as Json) : {};
    if (!this.has('@nestjs/core'))
      throw new GeneratorError('This is no Nest app. Run the command beside a package.json that has @nestjs/core.');
  }

  get name(): string | undefined {
    return this.json.name;
  }

  get prismaSchema(): string | undefined {
    return this.json.prisma?.schema;
  }

  get isEsm(): boolean {
    return this.json.type === 'module';
  }

  /** The range for a package whose major version follows Nest's. */
  get nestRange(): string {
    return `^${/\d+/.exec(this.rangeOf('@nestjs/core')!)?.[0] ?? this.installed('@nestjs/core')?.split('.')[0] ?? 12}`;
  }

  has(name: string): boolean {
    return this.rangeOf(name) !== undefined;
  }

  /** Adds the packages that are missing. One that is installed as somebody's peer keeps its version. */
  add(section: Section, ranges: Readonly<Record<string, string>>): void {
    const missing = Object.entries(ranges).filter(([name]) => !this.has(name));
    if (missing.length === 0) return;
    const entries = missing.map(([name, range]) => {
      const version = this.installed(name);
      return [name, version ? `^${version}` : range] as const;
    });
    this.json[section] = Object.fromEntries(
      [...Object.entries(this.json[section] ?? {}), ...entries].sort(([a], [b]) => a.localeCompare(b, 'en')),
    );
    this.added.push(...missing.map(([name]) => name));

    const before = this.tree.readText(PATH);
    const text = `${JSON.stringify(this.json, null, /^[ \t]+/m.exec(before)?.[0] ?? 2)}\n`;
    this.tree.overwrite(PATH, before.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text);
  }

  rangeOf(name: string): string | undefined {
    return this.json.dependencies?.[name] ?? this.json.devDependencies?.[name];
  }

  private installed(name: string): string | undefined {
    const path = `/node_modules/${name}/package.json`;
    return this.tree.exists(path) ? (this.tree.readJson(path) as Json).version : undefined;
  }
}
