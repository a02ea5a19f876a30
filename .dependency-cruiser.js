const core = ['query', 'contract', 'syntaxes'];
const shell = [...core, 'http', 'platform', 'options', 'routes'];
const features = ['locale', 'errors', 'auth', 'rate-limit', 'list', 'validation', 'responses', 'export', 'resource'];

/** The folders of lib/ that each one may import, besides itself. */
const allowed = {
  query: [],
  http: ['query'],
  options: ['query'],
  platform: ['query', 'http'],
  contract: ['query', 'platform'],
  syntaxes: ['query', 'contract'],
  sources: ['query', 'contract', 'platform'],
  routes: ['query', 'platform'],
  locale: shell,
  errors: [...shell, 'locale', 'auth'],
  auth: shell,
  'rate-limit': shell,
  list: [...shell, 'validation'],
  validation: shell,
  responses: shell,
  export: [...shell, 'list'],
  resource: [...shell, 'errors', 'auth', 'rate-limit', 'list', 'validation', 'responses', 'export'],
  pipeline: [...shell, ...features, 'sources'],
  openapi: [...shell, ...features, 'pipeline'],
};

/** A feature's decorators and steps find their request's state there, and the pipeline reads all options. */
const alsoAllowed = (folder) =>
  features.includes(folder)
    ? ['^lib/pipeline/exchange\\.ts$']
    : folder === 'pipeline'
      ? ['^lib/apivalk\\.options\\.ts$']
      : [];

const error = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    error('no-cycle', {}, { circular: true }),
    ...Object.entries(allowed).map(([folder, others]) =>
      error(
        `${folder}-imports-inwards`,
        // The published suite makes its queries as an app does.
        { path: `^lib/${folder}/`, pathNot: '^lib/sources/conformance/' },
        { path: '^lib/', pathNot: [`^lib/(${[folder, ...others].join('|')})/`, ...alsoAllowed(folder)] },
      ),
    ),
    error('query-has-no-framework', { path: '^lib/query/' }, { pathNot: '^lib/', dependencyTypesNot: ['core'] }),
    error('core-has-no-nest', { path: '^lib/(contract|syntaxes|sources)/' }, { path: '@nestjs/', reachable: true }),
    error(
      'root-has-no-optional-peer',
      { path: '^lib/index\\.ts$' },
      { path: '(^|node_modules/)(typeorm|ioredis|drizzle-orm|@prisma)(/|$)', reachable: true },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
