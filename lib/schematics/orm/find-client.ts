import ts from 'typescript';
import { GeneratorError } from '../generator-error';
import { isHidden, lateAssignment } from '../source/class-members';
import { calleeOf, declarationOf } from '../source/evaluate';
import { importsFor } from '../source/imports-for';
import { decoratorsOf, findAll, isExported, mentions, propertyOf } from '../source/parse';
import { resolveName } from '../source/resolve-name';
import type { App, Imports } from '../workspace/app';
import { isMadeBy } from './is-made-by';

/** How a controller gets a Prisma client or a Drizzle database. */
export interface Client {
  /** The constructor's parameter. A client that is an exported constant needs none. */
  readonly parameter: string;
  readonly expression: string;
  readonly imports: Imports;
  readonly typeImports?: Imports;
  /** The source text of what Nest injects it by, and the class or the object that provides it. */
  readonly injected?: { readonly token: string; readonly provider: ts.Node | undefined };
}

/** What tells an ORM's client in an app's code. */
export interface ClientSigns {
  readonly noun: string;
  /** The name for the constructor's parameter. */
  readonly parameter: string;
  /** The function or the class that makes a client. */
  readonly maker: string;
  /** The names of its types. */
  readonly types: RegExp;
  /** The type of an injected client, and its import. */
  readonly type: { readonly text: string; readonly imports: Imports };
}

/** Whatever hands out a client, or the reason why a controller cannot use it. */
type Candidate = { readonly label: string } & ({ readonly client: Client } | { readonly problem: string });

/** Finds the app's own way to a client. It throws where there are several, or none that a controller can use. */
export function findClient(app: App, signs: ClientSigns): Client | undefined {
  const finder = new ClientFinder(app, signs);
  const problems: string[] = [];
  for (const find of [() => finder.providers(), () => finder.injections(), () => finder.constants()]) {
    const candidates = [...new Map(find().map((candidate) => [candidate.label, candidate])).values()];
    problems.push(...candidates.flatMap((candidate) => ('problem' in candidate ? candidate.problem : [])));
    const usable = candidates.filter((candidate) => 'client' in candidate);
    const chosen = usable.length > 1 ? finder.injectedAmong(usable) : usable;
    if (chosen.length === 1) return chosen[0]!.client;
    if (usable.length > 1)
      throw new GeneratorError(
        `The app has more than one ${signs.noun}: ${usable.map(({ label }) => label).join(' and ')}. ` +
          'Inject the right one in any class of the app, or run the dto generator and write the controller yourself.',
      );
  }
  if (problems[0]) throw new GeneratorError(problems[0]);
  return undefined;
}

class ClientFinder {
  private readonly files: ts.SourceFile[];

  constructor(
    private readonly app: App,
    private readonly signs: ClientSigns,
  ) {
    // Prisma generates its client into the source folder.
    this.files = app.paths().flatMap((path) => (app.read(path)!.includes('@ts-nocheck') ? [] : app.source(path)!));
  }

  /** The objects that provide a client under a token, or else the services that are or hold one. */
  providers(): Candidate[] {
    const objects = this.all(ts.isObjectLiteralExpression).flatMap((object) => this.providerObject(object));
    const services = this.all(ts.isClassDeclaration).flatMap((service) => this.service(service));
    const provided = objects.filter(({ label }) => !services.some((service) => service.label === label));
    return [...provided, ...services];
  }

  /** The decorated constructor parameters of a client's type, as for a module from a package. */
  injections(): Candidate[] {
    return this.parameters().flatMap(({ type, modifiers = [] }) => {
      const decorator = [...modifiers].find(ts.isDecorator)?.expression;
      if (!decorator || !ts.isCallExpression(decorator) || !this.isClientType(type)) return [];
      const [token] = decorator.arguments;
      if (token && calleeOf(decorator) === 'Inject') return this.byToken(token, undefined);
      const imports = importsFor(this.app, decorator);
      return imports ? { label: decorator.getText(), client: this.decorated(decorator.getText(), imports) } : [];
    });
  }

  constants(): Candidate[] {
    return this.all(ts.isVariableDeclaration)
      .filter(
        (constant) => ts.isIdentifier(constant.name) && isExported(constant) && this.isClient(constant.initializer),
      )
      .map((constant) => {
        const [name, path] = [constant.name.getText(), constant.getSourceFile().fileName];
        return {
          label: `${name} in ${path.slice(1)}`,
          client: { parameter: '', expression: name, imports: { [name]: path } },
        };
      });
  }

  /** Those that the app's classes inject. */
  injectedAmong<Found extends { client: Client }>(candidates: readonly Found[]): Found[] {
    const tokens = this.parameters().map((parameter) =>
      (decoratorsOf(parameter).get('Inject')?.arguments[0] ?? parameter.type)?.getText().replaceAll('"', "'"),
    );
    return candidates.filter(({ client }) => tokens.includes(client.injected?.token.replaceAll('"', "'")));
  }

  private providerObject(object: ts.ObjectLiteralExpression): Candidate[] {
    const [token, value] = [valueOf(object, 'provide'), valueOf(object, 'useFactory') ?? valueOf(object, 'useValue')];
    return token && this.isClient(value) ? [this.byToken(token as ts.Expression, object)] : [];
  }

  private byToken(token: ts.Expression, provider: ts.Node | undefined): Candidate {
    const [label, imports] = [token.getText(), importsFor(this.app, token)];
    if (!imports) {
      const path = token.getSourceFile().fileName.slice(1);
      return { label, problem: `Export ${label} from ${path}, so that a controller can inject it.` };
    }
    const client = this.decorated(`Inject(${label})`, { Inject: '@nestjs/common', ...imports });
    return { label, client: { ...client, injected: { token: label, provider } } };
  }

  private decorated(decorator: string, imports: Imports): Client {
    const { parameter, type } = this.signs;
    const typeImports = Object.fromEntries(Object.entries(type.imports).filter(([name]) => !(name in imports)));
    return { parameter: `@${decorator} ${parameter}: ${type.text}`, expression: parameter, imports, typeImports };
  }

  private service(service: ts.ClassDeclaration): Candidate[] {
    const isAbstract = (ts.getCombinedModifierFlags(service) & ts.ModifierFlags.Abstract) !== 0;
    if (!service.name || !isExported(service) || isAbstract) return [];
    const label = service.name.text;
    const client = (parameter: string, expression: string) => ({
      parameter: `${parameter}: ${label}`,
      expression,
      imports: { [label]: service.getSourceFile().fileName },
      injected: { token: label, provider: service },
    });
    if (this.extendsClient(service)) return [{ label, client: client(this.signs.parameter, this.signs.parameter) }];
    if (!decoratorsOf(service).has('Injectable')) return [];

    const members = service.members.filter((member) => ts.isPropertyDeclaration(member) || ts.isGetAccessor(member));
    const holders = members.filter((member) => this.isClient(member));
    const holder = holders.find((member) => !isHidden(member));
    if (!holders[0]) return [];
    const name = (holder ?? holders[0]).name.getText();
    if (!holder) return [{ label, problem: `Make ${label}.${name} public, so that a controller can use it.` }];
    const late = lateAssignment(holder);
    if (!late) return [{ label, client: client('database', `database.${name}`) }];
    const problem = `${label}.${name} is set in ${late}, but a controller needs it when it is constructed.`;
    return [{ label, problem: `${problem} Set it in the constructor of ${label}.` }];
  }

  /** A base that is computed, as one with extensions is, counts if its file names the client. */
  private extendsClient(service: ts.ClassDeclaration, seen: readonly ts.Node[] = []): boolean {
    const base = service.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0];
    if (!base || seen.includes(service)) return false;
    const { maker } = this.signs;
    if (calleeOf(base) === maker) return true;
    const declaration = declarationOf(this.app, base.expression);
    if (declaration && ts.isClassDeclaration(declaration)) return this.extendsClient(declaration, [...seen, service]);
    const computed = declaration ?? (ts.isCallExpression(base.expression) ? base : undefined);
    return !!computed && decoratorsOf(service).has('Injectable') && mentions(computed.getSourceFile(), maker);
  }

  private isClient(node: ts.Node | undefined): boolean {
    return isMadeBy(this.app, this.signs.maker, node);
  }

  private isClientType(type: ts.TypeNode | undefined, seen: readonly ts.Node[] = []): boolean {
    if (!type || seen.includes(type)) return false;
    return findAll(type, ts.isIdentifier).some((name) => {
      if (this.signs.types.test(name.text) || name.text === this.signs.maker) return true;
      const found = resolveName(this.app, name.getSourceFile(), name.text);
      if (found && ts.isTypeAliasDeclaration(found)) return this.isClientType(found.type, [...seen, type]);
      return this.isClient(found);
    });
  }

  private parameters(): ts.ParameterDeclaration[] {
    return this.all(ts.isConstructorDeclaration).flatMap(({ parameters }) => parameters);
  }

  private all<Found extends ts.Node>(matches: (node: ts.Node) => node is Found): Found[] {
    return this.files.flatMap((file) => findAll(file, matches));
  }
}

function valueOf(object: ts.ObjectLiteralExpression, name: string): ts.Node | undefined {
  const property = propertyOf(object, name);
  return property && ts.isPropertyAssignment(property) ? property.initializer : property;
}
