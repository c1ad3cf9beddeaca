/** @module-tag daemon */
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { boardConfig } from '../support/board.js';
import { eventually, start } from '../support/cli.js';
import { hotBoard } from '../support/hot-board.js';
import { IS_SANITIZED } from '../support/thermanagerd.js';

function configWith(thresholds) {
  const each = (_, index) => `<threshold trigger="${90000 + index}"><mitigation name="fan" level="1"/></threshold>`;
  return boardConfig({
    rest: `<configuration sensor="soc">${Array.from({ length: thresholds }, each).join('\n')}</configuration>`,
  });
}

/** Resolves once the daemon is reading the config, which it gets through a pipe. */
async function reloading(config) {
  const board = hotBoard();
  const daemon = start(board.runArgs, { program: 'thermanagerd' });
  await board.becomesDriven();
  const file = board.path('etc/thermanager.xml');
  rmSync(file);
  execFileSync('mkfifo', [file]);
  daemon.child.kill('SIGHUP');
  await writeFile(file, config);
  return { board, daemon };
}

test('it goes on cooling, and obeys a stop, while a reload checks a config of nearly the largest size', async () => {
  const { board, daemon } = await reloading(configWith(13000));
  await board.followsHeat();
  const { code, stderr } = await daemon.stop();
  expect(stderr).not.toMatch(/so large|Reload/);
  expect(code).toBe(0);
  expect(board.isHandedBack()).toBe(true);
});

test('a config that was checked between many polls takes over, and a fault in one is told of', async () => {
  const { board, daemon } = await reloading(configWith(1100).replace('</thermanager>', '<thermanager>'));
  await eventually(() => expect(daemon.stderr).toMatch(/Reload failed.*cannot load/));
  daemon.child.kill('SIGHUP');
  await writeFile(board.path('etc/thermanager.xml'), configWith(1100));
  await eventually(() => expect(daemon.stderr).toMatch(/so large[^]*Reloaded/));
  await board.followsHeat();
  expect(daemon.stderr).not.toMatch(/lost|not answered/);
});

// The sanitizers would spend half a minute on it, nearly all inside QuickJS.
test.skipIf(IS_SANITIZED)(
  'a config that would take too long to change over to starts, and is refused as a reload',
  async () => {
    const board = hotBoard();
    board.write('etc/thermanager.xml', boardConfig({ rest: '<configuration sensor="soc"/>'.repeat(999) }));
    const daemon = start(['run', '--root', board.root, '--interval', '200'], { program: 'thermanagerd' });
    await board.becomesDriven();
    daemon.child.kill('SIGHUP');
    await eventually(() => expect(daemon.stderr).toMatch(/Reload failed.*hold up the cooling[^]*Restart the daemon/));
    await board.followsHeat();
    expect((await daemon.stop()).code).toBe(0);
  },
);
