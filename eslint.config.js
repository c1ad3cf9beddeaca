import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The folders of the core that each one may import. The arrows point one way. */
const LAYERS = {
  config: [],
  engine: ['config'],
  trace: ['config'],
  linux: ['config'],
  lint: ['config', 'engine', 'linux'],
  daemon: ['config', 'engine', 'linux', 'lint'],
  init: ['config', 'linux'],
  monitor: ['config', 'engine', 'linux', 'daemon', 'trace'],
  sim: ['config', 'engine', 'trace'],
};

const layerRules = Object.entries(LAYERS).map(([layer, allowed]) => {
  const others = Object.keys(LAYERS).filter((name) => name !== layer && !allowed.includes(name));
  const patterns = [{ regex: `\\.\\./(${[...others, 'ui', 'cli', 'commands'].join('|')})/`, message: 'Wrong layer.' }];
  if (layer === 'engine') patterns.push({ regex: '^node:', message: 'The engine has no I/O and no clock.' });
  return { files: [`src/core/${layer}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

export default typescript.config(
  { ignores: ['dist', '.cache', 'src/core/config/schema-validator.js', 'src/ui/report/assets.js'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  { files: ['bin/**'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  ...layerRules,
);
