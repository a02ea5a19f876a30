import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

const message = "Only lib/platform/ may use another library's internals.";
const libraries = '@nestjs\\/[^/]+|express|fastify|class-validator|class-transformer';

const noAssignedFunction = {
  create: (context) => ({
    'AssignmentExpression[left.type="MemberExpression"] > :function.right, PropertyDefinition > :function.value': (
      node,
    ) =>
      context.report({
        node,
        message:
          'V8 puts a function that is assigned to a property in its old space, where it keeps the request alive.',
      }),
  }),
};

export default defineConfig(
  { ignores: ['**/dist', '**/node_modules', 'coverage'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['lib/**/*.ts', 'sample/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  {
    files: ['lib/**/*.ts'],
    ignores: ['lib/platform/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [{ regex: `^(${libraries})/`, message }],
          paths: [
            { name: '@nestjs/core', importNames: ['ApplicationConfig', 'ModulesContainer', 'NestContainer'], message },
            { name: 'class-validator', importNames: ['getMetadataStorage', 'MetadataStorage'], message },
          ],
        },
      ],
      'no-restricted-syntax': [
        'error',
        // Their metadata keys, the platform behind an adapter, and a patch of an adapter or a prototype.
        { selector: 'Literal[value=/^(swagger\\/|THROTTLER:|__[a-zA-Z]\\w*__$)/]:not([value="__proto__"])', message },
        { selector: 'MemberExpression[property.name="getInstance"]', message },
        { selector: 'AssignmentExpression > MemberExpression.left[object.name=/adapter$/i]', message },
        {
          selector: 'AssignmentExpression > MemberExpression.left[object.property.name=/(adapter|prototype)$/i]',
          message,
        },
      ],
    },
  },
  {
    files: ['lib/{pipeline,query,resource,sources,syntaxes}/**/*.ts'],
    ignores: ['lib/query/conditions/sql-tag.ts'],
    plugins: { local: { rules: { 'no-assigned-function': noAssignedFunction } } },
    rules: { 'local/no-assigned-function': 'error' },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  {
    files: ['**/*.{js,cjs,mjs}'],
    languageOptions: {
      globals: Object.fromEntries(Object.getOwnPropertyNames(globalThis).map((name) => [name, 'readonly'])),
    },
  },
  {
    files: ['**/*.{js,cjs}'],
    languageOptions: { sourceType: 'commonjs' },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
);
