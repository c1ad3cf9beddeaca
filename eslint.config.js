import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The folders of the core that each one may import, besides `base`. The arrows point one way. */
const LAYERS = {
  base: [],
  text: [],
  system: [],
  devices: ['text', 'system'],
  config: ['text', 'system', 'devices'],
  engine: ['text', 'devices', 'config'],
  trace: ['text', 'devices', 'config'],
  discovery: ['text', 'system', 'devices', 'config'],
  lint: ['text', 'system', 'devices', 'config', 'engine'],
  daemon: ['text', 'system', 'devices', 'config', 'engine', 'lint'],
  drill: ['text', 'system', 'devices', 'config', 'engine', 'lint', 'daemon'],
  explain: ['text', 'devices', 'config', 'engine', 'lint', 'daemon'],
  init: ['text', 'system', 'devices', 'config', 'discovery'],
  import: ['text', 'system', 'devices', 'config', 'lint', 'init'],
  monitor: ['text', 'system', 'devices', 'config', 'engine', 'discovery', 'daemon', 'trace'],
  'bug-report': ['text', 'system', 'devices', 'config', 'discovery', 'lint', 'daemon', 'monitor'],
  calibrate: ['text', 'system', 'devices', 'config', 'engine', 'discovery', 'daemon', 'sim'],
  sim: ['text', 'devices', 'config', 'engine', 'trace'],
};

/** What the daemon is made of. It reaches the runtime only through the system layer's interfaces and platform.ts. */
const PORTABLE = ['base', 'text', 'devices', 'config', 'engine', 'lint', 'daemon'];

const layerRules = Object.entries(LAYERS).map(([layer, allowed]) => {
  const others = Object.keys(LAYERS).filter((name) => ![layer, 'base', ...allowed].includes(name));
  const patterns = [{ regex: `\\.\\./(${[...others, 'ui', 'cli', 'commands'].join('|')})/`, message: 'Wrong layer.' }];
  const rules = { 'no-restricted-imports': ['error', { patterns }] };
  if (PORTABLE.includes(layer)) {
    patterns.push({
      regex: '^node:|^#runtime/|/system/(linux|node|quickjs)/',
      message: 'Go through the system layer.',
    });
    rules['no-restricted-globals'] = ['error', 'process'];
  }
  return { files: [`src/core/${layer}/**`], rules };
});

export default typescript.config(
  { ignores: ['dist', 'build', '.cache', 'src/core/config/schema-validator.js', 'src/ui/report/assets.js'] },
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
  {
    files: ['test/**'],
    rules: {
      'no-restricted-properties': [
        'error',
        {
          object: 'vi',
          property: 'mock',
          message: 'Test files share their modules. Pass a stand-in, or use vi.spyOn.',
        },
      ],
    },
  },
  ...layerRules,
);
