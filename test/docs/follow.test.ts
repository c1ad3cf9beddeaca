import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { temporaryFile } from '../support/files.js';
import { thinkpad } from '../support/machines.js';
import { followPage } from '../support/manual/follow.js';
import { installedService } from '../support/manual/systemd.js';

const block = (language, ...lines) => `\`\`\`${language}\n${lines.join('\n')}\n\`\`\`\n`;
const follow = (text, options = {}) => followPage(temporaryFile('page.md', text), { refresh: false, ...options });

test.for([
  ['output that differs', block('console', '$ echo warm', 'cold'), /page.md:1 is out of date/],
  ['output that is left out without a mark', block('console', '$ echo warm'), /out of date/],
  ['a line after a gap that is not printed', block('console', '$ echo warm', '…', 'cold'), /out of date/],
  ['a block that nothing checks', block('ini', 'a=b'), /Nothing checks this "ini" block/],
  ['a block that is not closed', '```sh\necho\n', /belongs to no block/],
  ['an unknown program', block('sh', 'poweroff'), /Nothing stands in for "poweroff"/],
  ['a redirection', block('sh', 'echo 1 > /sys/x'), /shell syntax: > \/sys\/x/],
  ['an unknown flag', block('sh', 'thermanager init --outptu x'), /exited with 2/],
  ['a failure behind a gap', block('console', '$ echo a | grep b', '…'), /exited with 1/],
  ['a daemon without --root', block('sh', 'sudo thermanager my.xml'), /needs --root/],
  ['a missing file', block('sh', 'sudo install -m 644 none.xml /etc/'), /ENOENT/],
  ['a forgotten sudo', block('sh', 'cp example-configs/nas.xml /etc/'), /needs sudo/],
  ['an unknown unit', block('sh', 'sudo systemctl start thermanagerd'), /no unit thermanagerd/],
  ['a wrong excerpt', `<!-- excerpt: example-configs/nas.xml -->\n${block('xml', '<nas/>')}`, /out of date/],
] as const)('a page fails for %s', async ([, text, message]) => {
  await expect(follow(text)).rejects.toThrow(message);
});

test('a refresh rewrites only the output that differs, in an indented block too', async () => {
  const page = (word) =>
    `${block('console', '$ echo a', '…')}\n1. Then:\n\n${block('console', '$ echo warm', word).replace(/^./gm, '   $&')}`;
  const file = temporaryFile('page.md', page('cold'));
  await followPage(file, { refresh: true });
  expect(readFileSync(file, 'utf8')).toBe(page('warm'));
});

test('the service is the real daemon, on the made-up machine', async () => {
  const fanMode = 'sys/class/hwmon/hwmon1/pwm1_enable';
  const setUp = block(
    'sh',
    'thermanager init --output my.xml && sudo install -m 644 my.xml /etc/thermanager.xml',
    'sudo systemctl start thermanager # and then',
    'sudo systemctl reload thermanager',
  );
  const log = block('console', '$ journalctl -u thermanager -o cat', 'Starting with /etc/thermanager.xml.', '…');
  const session = await follow(`<!-- scene: hot -->\n${setUp}${log}`, {
    files: { ...thinkpad(), ...installedService() },
    scenes: { hot: ({ machine }) => machine.write('sys/class/hwmon/hwmon0/temp1_input', 95_000) },
  });
  await expect.poll(() => session.machine.read(fanMode)).not.toBe('2');
  await session.type('sudo systemctl stop thermanager');
  expect(await session.type('systemctl is-active thermanager')).toEqual({ code: 3, output: 'inactive\n' });
});
