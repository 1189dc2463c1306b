import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { rules as importRules } from './.ci/import-rules.js';

/** The source folders that each one may import; docs/architecture.md gives the reasons. */
const MAY_IMPORT = {
  shared: [],
  cluster: ['shared'],
  worker: ['shared', 'cluster'],
  coordinator: ['shared', 'cluster'],
  client: ['shared', 'cluster', 'worker', 'coordinator'],
};

/** Within these, each folder may import only those before it. */
const SHARED_LAYERS = [
  'errors.ts',
  'numerics/',
  'kernels/',
  'formulas/',
  'fields/',
  'paths/',
  'market/',
  'models/',
  'contracts/',
  'problem/',
  'shards/',
  'methods/',
  'study/',
  'pricing/',
  'report/',
].map((layer) => `shared/${layer}`);
const REGRESSION_LAYERS = ['basis/', 'policy/', 'fit/', 'bounds/', 'sizing/'].map(
  (layer) => `shared/methods/regression/${layer}`,
);

const INPUT_OUTPUT = {
  regex: '^(node:(fs|net|http|https|child_process|worker_threads|os)|ioredis|bullmq|piscina|pino|@grpc/)',
  message: 'shared/ is free of I/O.',
};

const layering = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const others = [...Object.keys(MAY_IMPORT), 'bench', 'test'].filter((to) => to !== folder && !allowed.includes(to));
  const upwards = { regex: `^(\\.\\./)+(${others.join('|')})/`, message: `${folder}/ may not import this folder.` };
  const patterns = folder === 'shared' ? [upwards, INPUT_OUTPUT] : [upwards];
  return { files: [`${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

const ROUNDED_BY_PLATFORM = 'exp expm1 log log1p log2 log10 pow sin cos tan atan atan2 tanh cbrt hypot random'.split(
  ' ',
);
const SAME_BITS = 'Its last bit differs between Node versions: use shared/numerics/elementary.ts.';

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  typescript.configs.strict,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['**/*.ts'],
    ignores: ['test/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  layering,
  {
    files: ['**/*.ts'],
    plugins: { imports: { rules: importRules } },
    rules: { 'imports/no-cycles': 'error', 'imports/layers': ['error', SHARED_LAYERS, REGRESSION_LAYERS] },
  },
  {
    files: ['shared/**'],
    ignores: ['shared/**/assembly/**', 'shared/report/**'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...ROUNDED_BY_PLATFORM.map((property) => ({ object: 'Math', property, message: SAME_BITS })),
      ],
      'no-restricted-syntax': ['error', { selector: 'BinaryExpression[operator="**"]', message: SAME_BITS }],
    },
  },
);
