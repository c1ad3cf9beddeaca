// What to try after the demo, as commands that work when they are pasted into the shell that started it.
import { existsSync, realpathSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { NextStep } from '../ui/demo-story.js';
import { shellWord } from '../core/text/shell-word.js';

/** Where npm's package and Debian's keep the example configs, from the installation's folder. */
const EXAMPLE_FOLDERS = ['example-configs', '../doc/thermanager/examples'];

/** npm and npx run a program in another folder than the user's, and with a PATH of their own. */
export function stepsAfterDemo(installation: string, env = process.env): NextStep[] {
  const isUnderNpm = env.npm_command !== undefined;
  const here = (isUnderNpm && env.INIT_CWD) || process.cwd();
  const pathWord = (path: string) => shellWord(path.startsWith(`${here}/`) ? `./${relative(here, path)}` : path);

  const script = realpathSync(join(installation, 'bin/run.js'));
  const onPath = (env.PATH ?? '')
    .split(':')
    .map((folder) => join(folder, 'thermanager'))
    .find(existsSync);
  const isInstalled = !isUnderNpm && onPath !== undefined && realpathSync(onPath) === script;
  const program = isInstalled ? 'thermanager' : pathWord(script);

  const steps = [
    { purpose: "See this machine's sensors and fans", command: `${program} status` },
    {
      purpose: 'Watch the simulated board on a dashboard, until you press q',
      command: `${program} thermonitor --demo`,
    },
  ];
  const examples = EXAMPLE_FOLDERS.map((folder) => join(installation, folder)).find(existsSync);
  if (examples !== undefined) {
    const config = pathWord(join(examples, 'raspberry-pi.xml'));
    steps.push(
      { purpose: 'Read what an example config does', command: `${program} explain ${config}` },
      {
        purpose: 'Try that config on a thermal model',
        command: `${program} simulate --plant fanless-board -c ${config}`,
      },
    );
  }
  return [...steps, { purpose: 'Print a config for this machine', command: `${program} init` }];
}
