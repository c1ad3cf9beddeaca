import { execFileSync } from 'node:child_process';
import { expect, onTestFinished, test } from 'vitest';
import { cli, eventually } from '../support/cli.js';
import { makeTree } from '../support/files.js';

const SHELLS = {
  bash: ['bash --norc', 'source ./script'],
  zsh: ['zsh -f', 'autoload -U compinit; compinit -u -D; source ./script'],
  fish: ['fish --no-config', 'function thermanager; end; function thermonitor; end; source script'],
};

const COMPLETIONS = [
  ['thermanager val', 'thermanager validate'],
  ['thermanager run --dry', 'thermanager run --dry-run'],
  ['thermanager run --format js', 'thermanager run --format jsonl'],
  ['thermanager status --root tr', 'thermanager status --root tree/'],
  ['thermanager validate boa', 'thermanager validate board.xml'],
  ['thermanager simulate -c boa', 'thermanager simulate -c board.xml'],
  ['thermonitor --cou', 'thermonitor --count'],
];

test.each(Object.keys(SHELLS))('Tab completes commands, flags, choices and paths in %s', async (shell) => {
  const { stdout: script } = await cli(['completion', shell]);
  const { root, path } = makeTree({ script, 'board.xml': '', 'tree/file': '', 'trace.csv': '' });
  const tmux = (...args) =>
    execFileSync('tmux', ['-S', path('socket'), ...args], { encoding: 'utf8', env: { ...process.env, HOME: root } });
  const screenShows = (text) => eventually(() => expect(tmux('capture-pane', '-p')).toContain(text));
  const [program, setUp] = SHELLS[shell];
  tmux('new-session', '-d', '-x', '200', '-c', root, program);
  onTestFinished(() => void tmux('kill-server'));
  tmux('send-keys', `${setUp}; echo rea''dy`, 'Enter');
  await screenShows('ready');

  for (const [typed, completed] of COMPLETIONS) {
    // The marker shows that the text was inserted, and is not just fish's grey suggestion.
    tmux('send-keys', typed, 'Tab', '@');
    await eventually(() => expect(tmux('capture-pane', '-p').replace(' @', '@')).toContain(`${completed}@`));
    tmux('send-keys', 'C-u');
  }
});
