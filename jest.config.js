// No answer may depend on the process's time zone, so the tests run in one that is west of UTC and has summer time.
process.env.TZ = 'America/Los_Angeles';

/** @type {import('jest').Config} */
module.exports = {
  roots: ['<rootDir>/lib', '<rootDir>/test', '<rootDir>/sample'],
  testMatch: ['<rootDir>/test/**/*.spec.ts'],
  testTimeout: 60_000,
  setupFiles: ['reflect-metadata'],
  moduleNameMapper: {
    '^nestjs-apivalk$': '<rootDir>/lib',
    '^nestjs-apivalk/(.*)$': '<rootDir>/lib/$1',
  },
  // Nest 12 is ESM and the throttler is CommonJS. Jest can load both only if dependencies are converted too.
  transformIgnorePatterns: [],
  transform: {
    '\\.ts$': [
      '@swc/jest',
      {
        jsc: {
          target: 'es2023',
          parser: { syntax: 'typescript', decorators: true },
          transform: { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false },
        },
      },
    ],
    '\\.m?js$': ['@swc/jest', { jsc: { target: 'es2023' }, sourceMaps: false }],
  },
};
