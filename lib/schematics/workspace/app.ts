import type { DirEntry, SchematicContext, Tree } from '@angular-devkit/schematics';
import { posix } from 'node:path';
import type ts from 'typescript';
import { GeneratorError } from '../generator-error';
import { addImport } from '../source/add-import';
import { addToModule, type ModuleList } from '../source/add-to-module';
import { callsOf, parse } from '../source/parse';
import { Manifest } from './manifest';

/** Names to import, each with its package or the absolute path of its file. */
export type Imports = Readonly<Record<string, string>>;

/** A class or a constant, and the file that exports it. */
export interface Exported {
  readonly name: string;
  readonly path: string;
}

/** The user's app, as a generator reads and changes it. Paths are absolute, from the folder of `package.json`. */
export class App {
  readonly root: string;
  readonly manifest: Manifest;
  /** The earlier text of each changed file. A new file has none. */
  readonly changed = new Map<string, string | undefined>();

  constructor(
    private readonly tree: Tree,
    readonly logger: SchematicContext['logger'],
    sourceRoot: string,
  ) {
    this.root = posix.join('/', sourceRoot.replaceAll('\\', '/'));
    this.manifest = new Manifest(tree);
  }

  read(path: string): string | undefined {
    return this.tree.exists(path) ? this.tree.read(path)!.toString().replaceAll('\r\n', '\n') : undefined;
  }

  source(path: string): ts.SourceFile | undefined {
    const text = this.read(path);
    return text === undefined ? undefined : parse(path, text);
  }

  /** The TypeScript files of the app and of a monorepo's libraries, without tests. */
  paths(): string[] {
    const paths = [this.appFolder(), '/libs'].flatMap((folder) => this.filesIn(folder, '.ts'));
    return [...new Set(paths)].filter((path) => /(?<![.-](d|spec|test))\.ts$/.test(path)).sort();
  }

  /** The files with an extension in and below a folder. */
  filesIn(folder: string, extension: string): string[] {
    const walk = (entry: DirEntry): string[] => [
      ...entry.subfiles.filter((name) => name.endsWith(extension)).map((name) => posix.join(entry.path, name)),
      ...entry.subdirs.filter((name) => name !== 'node_modules').flatMap((name) => walk(entry.dir(name))),
    ];
    return walk(this.tree.getDir(folder)).sort();
  }

  /** The files in which a word occurs. */
  sourcesWith(word: string): ts.SourceFile[] {
    return this.paths().flatMap((path) => (this.read(path)!.includes(word) ? this.source(path)! : []));
  }

  /** Whether the app calls a module's `forRoot` or `forRootAsync`. */
  configures(module: string): boolean {
    return this.sourcesWith(module).some((file) => callsOf(file, new RegExp(`^${module}\\.forRoot`)).length > 0);
  }

  /** The source root can be a folder below that of `main.ts`, with `generateOptions.baseDir`. */
  appFolder(): string {
    for (let folder = this.root; folder !== '/'; folder = posix.dirname(folder))
      if (this.tree.exists(`${folder}/main.ts`)) return folder;
    return this.root;
  }

  /** The modules in one folder. */
  modulesIn(folder: string): string[] {
    const { subfiles } = this.tree.getDir(folder);
    return subfiles.filter((name) => name.endsWith('.module.ts')).map((name) => posix.join(folder, name));
  }

  /** `head` is for the import statements that are not plain named ones. */
  create(path: string, imports: Imports, body: string, head: readonly string[] = []): void {
    if (this.tree.exists(path)) throw new GeneratorError(`${path.slice(1)} already exists.`);
    this.changed.set(path, undefined);
    this.tree.create(path, this.withImports(path, [...head, '', body].join('\n'), imports));
  }

  update(path: string, imports: Imports, text: string): void {
    const before = this.tree.readText(path);
    const after = this.withImports(path, text, imports).replaceAll('\n', before.includes('\r\n') ? '\r\n' : '\n');
    if (after === before) return;
    if (!this.changed.has(path)) this.changed.set(path, before);
    this.tree.overwrite(path, after);
  }

  /** Adds to a module, or tells the user to where its code leaves no safe place. */
  register(module: string | undefined, list: ModuleList, entry: string, imports: Imports): void {
    const text = module && addToModule(module, this.read(module)!, list, entry);
    if (text) this.update(module, imports, text);
    else this.logger.warn(`Add this to the ${list} of ${module?.slice(1) ?? 'your root module'}: ${entry}`);
  }

  private withImports(path: string, text: string, imports: Imports): string {
    return Object.entries(imports).reduce(
      (result, [name, from]) => addImport(path, result, name, this.specifier(path, from)),
      text,
    );
  }

  /** How a file imports a package or another file. */
  specifier(importer: string, target: string): string {
    if (!target.startsWith('/')) return target;
    const relative = posix.relative(posix.dirname(importer), target).replace(/\.ts$/, this.manifest.isEsm ? '.js' : '');
    return relative.startsWith('../') ? relative : `./${relative}`;
  }
}
