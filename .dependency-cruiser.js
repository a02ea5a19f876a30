/** The folders of lib/ that each one may import, besides itself. */
const allowed = {
  query: [],
  contract: ['query'],
  syntaxes: ['query', 'contract'],
  sources: ['query', 'contract'],
  http: ['query', 'contract', 'syntaxes'],
  validation: ['query', 'contract', 'syntaxes', 'http'],
  auth: ['query', 'http'],
  'rate-limit': ['query', 'http', 'auth'],
  resource: ['query', 'contract', 'syntaxes', 'http', 'validation', 'auth', 'rate-limit'],
  openapi: ['query', 'contract', 'syntaxes', 'http', 'validation', 'auth', 'rate-limit', 'resource'],
};

const error = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    error('no-cycle', {}, { circular: true }),
    ...Object.entries(allowed).map(([folder, others]) =>
      error(
        `${folder}-imports-inwards`,
        { path: `^lib/${folder}/` },
        { path: '^lib/', pathNot: `^lib/(${[folder, ...others].join('|')})/` },
      ),
    ),
    error('query-has-no-framework', { path: '^lib/query/' }, { pathNot: '^lib/', dependencyTypesNot: ['core'] }),
    error('core-has-no-nest', { path: '^lib/(contract|syntaxes|sources)/' }, { path: '@nestjs/' }),
    error(
      'root-has-no-optional-peer',
      { path: '^lib/index\\.ts$' },
      { path: '(^|node_modules/)(typeorm|ioredis)(/|$)', reachable: true },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
