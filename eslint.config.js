import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

const NO_IO = 'The core does no I/O and reads no clock: pass the value in.';

/** What each folder may not import, by the start of the path after its `../`. Lower layers come first. */
const FORBIDDEN = {
  'service/api': 'core|text|store|config|engine|features|system|cli|broker|drivers|homeassistant',
  'service/core': 'text|store|config|engine|features|system|cli|broker|drivers|homeassistant',
  'service/{text,store,config}': 'engine|features|system|cli|drivers|homeassistant',
  '{broker,drivers}': 'engine|features|system|cli|homeassistant',
  'service/engine': 'features|cli|homeassistant',
  // A feature sees the `Service` interface, and backup also the formats of the engine's files.
  '{service/features,homeassistant}': 'engine/(?!service\\.js|formats\\.js)|core/controller|cli',
  'service/system': 'engine/(?!service\\.js)|cli',
};

const layers = Object.entries(FORBIDDEN).map(([folder, forbidden]) => {
  const upwards = {
    regex: `^(\\.\\./)+(service/)?(${forbidden})\\b`,
    message: `${folder} may not import this: see the layers in docs/architecture.md.`,
  };
  const packages = folder === 'service/core' ? [{ regex: '^(?!zod$|\\.)', message: NO_IO }] : [];
  return {
    files: [`${folder}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns: [upwards, ...packages] }] },
  };
});

export default typescript.config(
  { ignores: ['**/dist', '**/.cache', '.tap'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.strict],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  {
    files: ['service/core/**'],
    rules: {
      'no-restricted-globals': [
        'error',
        ...['Date', 'performance', 'process', 'console', 'fetch', 'setTimeout', 'setInterval', 'setImmediate'].map(
          (name) => ({ name, message: NO_IO }),
        ),
      ],
    },
  },
  layers,
);
