// thermanagerd(8), from the descriptions that its --help prints.
import { build } from 'esbuild';
import { PROJECT } from '../daemon/tools.js';
import { bold, escape, flagItem, item, italic, paragraphs, references, subheading } from './roff.js';

const FILES = {
  '/etc/thermanager.xml': 'The config. thermanager-init(1) writes one, and thermanager-import(1) converts one.',
  '/etc/default/thermanager':
    'The environment of the service, if you make it: THERMANAGER_OPTIONS has its flags, and THERMANAGER_CONFIG ' +
    'names another config.',
  '/run/thermanager': 'The lock, the live status, and the original settings that "restore" hands back.',
  '/usr/share/doc/thermanagerd': 'The manual: config.md describes the config, and service.md the service.',
};

const SERVICE =
  'The systemd unit is thermanager.service. It starts only if there is a config, and runs "restore" after every ' +
  'stop. Once you have written a config, run "systemctl start thermanager". After an edit, run "thermanagerd check ' +
  '--live /etc/thermanager.xml" and "systemctl reload thermanager". "journalctl -u thermanager" shows the log.';

/** Leaves out the code that carries the subcommands out, which needs QuickJS. */
const descriptionsOnly = {
  name: 'descriptions-only',
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ importer, path }) =>
      importer.endsWith('thermanagerd/commands.ts') && !path.endsWith('/flag-specs.js')
        ? { path, namespace: 'left-out' }
        : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'left-out' }, () => ({ contents: 'module.exports = {};' }));
  },
};

async function loadSubcommands() {
  const { outputFiles } = await build({
    absWorkingDir: PROJECT,
    entryPoints: ['src/thermanagerd/commands.ts'],
    write: false,
    bundle: true,
    format: 'esm',
    platform: 'node',
    plugins: [descriptionsOnly],
  });
  const { DAEMON, ...others } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
  return [DAEMON, ...Object.values(others).filter((each) => each.usage)];
}

export async function daemonManual() {
  const subcommands = await loadSubcommands();
  const describe = ({ usage, summary, flags }) => [
    subheading(`thermanagerd ${usage}`),
    ...paragraphs(summary),
    ...Object.entries(flags).map(([name, spec]) => flagItem({ ...spec, name, value: spec.helpValue })),
  ];
  const usages = [...subcommands.map(({ usage }) => usage), '--help | --version'];
  return {
    name: 'thermanagerd',
    section: 8,
    summary: 'Thermal manager daemon',
    sections: {
      SYNOPSIS: [usages.map((usage) => `${bold('thermanagerd')} ${escape(usage)}`).join('\n.br\n')],
      DESCRIPTION: subcommands.flatMap(describe),
      SERVICE: paragraphs(SERVICE),
      FILES: Object.entries(FILES).map(([path, text]) => item(italic(path), text)),
      'SEE ALSO': references(['thermanager(1)', 'thermonitor(1)', 'systemctl(1)']),
    },
  };
}
