import type { App, Exported, Imports } from '../workspace/app';

interface Parts {
  readonly dto: Exported;
  readonly route: string;
  /** The options of `@Resource` besides the path, and a comment that gives their reason. */
  readonly options?: string | undefined;
  readonly note?: string | undefined;
  /** The constructor's parameter, and the expression that makes a source of it. */
  readonly parameter: string;
  readonly source: string;
  readonly imports: Imports;
  readonly typeImports?: Imports | undefined;
}

export function createController(app: App, { name, path }: Exported, parts: Parts): void {
  const { dto, route, options, note, parameter, source, imports, typeImports = {} } = parts;
  const fromNest = Object.entries(imports).filter(([, from]) => from.startsWith('@nestjs/'));
  app.create(
    path,
    {
      ...Object.fromEntries(fromNest),
      Resource: 'nestjs-apivalk',
      ResourceController: 'nestjs-apivalk',
      [dto.name]: dto.path,
      ...imports,
    },
    `// Anyone can call these routes. Add @Authorize(), or @Public() if that is meant.${note ? `\n// ${note}` : ''}
@Resource(${dto.name}, { path: '${route}'${options ? `, ${options}` : ''} })
export class ${name} extends ResourceController<${dto.name}> {
  constructor(${parameter}) {
    super(${source});
  }
}
`,
    Object.entries(typeImports).map(([type, from]) => `import type { ${type} } from '${app.specifier(path, from)}';`),
  );
}
