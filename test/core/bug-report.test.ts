import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { makeBugReport } from '../../src/core/bug-report/bug-report.js';
import { RealSysfs } from '../../src/core/system/linux/real-sysfs.js';
import { systemError } from '../../src/core/system/sysfs.js';
import { renderBugReport } from '../../src/ui/status/bug-report.js';
import { makeTree, PROJECT } from '../support/files.js';
import { BOARD_CONFIG, makeBoard } from '../support/hardware.js';
import { nas, thinkpad } from '../support/machines.js';
import { PLANTED, privateConfig, privateMachine } from '../support/private-machine.js';
import { SLOW } from '../support/slow.js';

const versions = { thermanager: '1.0.0', node: '20.0.0', architecture: 'x64' };
const reportOf = (sysfs, config, names = {}) =>
  makeBugReport(sysfs, { versions, hosts: [], users: ['ottoline'], config, ...names });

function reportWith(text, tree = makeBoard(), names = {}) {
  tree.write('etc/thermanager.xml', text);
  return reportOf(new RealSysfs(tree.root), undefined, names);
}

const leaksOf = (report) => PLANTED.filter((secret) => JSON.stringify(report).includes(secret));

describe('a bug report', () => {
  test('leaks nothing from a config that has lost a piece of its syntax', SLOW, async () => {
    const tree = makeTree(privateMachine());
    const text = privateConfig();
    const from = text.indexOf('<resource name="bmc"');
    const places = [...text.matchAll(/<!--|-->|<\/?arg>|<!\[CDATA\[|\]\]>|<\/resource>|amp;|[<>"]/g)].filter(
      ({ index }) =>
        index < text.indexOf('<resources>') || (index >= from && index < text.indexOf('<resource name="all"')),
    );
    expect(places.length).toBeGreaterThan(40);
    for (const { 0: piece, index } of places) {
      const report = await reportWith(text.slice(0, index) + text.slice(index + piece.length), tree);
      expect(leaksOf(report), `without ${piece} before ${text.slice(index + piece.length, index + 40)}`).toEqual([]);
    }
  });

  test('shows a config that cannot load, with the reason, and nothing of a file that is no config', async () => {
    const torn = renderBugReport(await reportWith(BOARD_CONFIG.replace('</control>', '')));
    expect(torn).toMatch(/which cannot load:[^]*trigger="70000"[^]*error \[xml-syntax\]/);
    expect(torn).toMatch(/zone0 +cpu-thermal +72 °C/);
    expect(leaksOf(await reportWith('PASSWORD=hunter2\nTOKEN="tok_9f8" < linesecret\n'))).toEqual([]);
  });

  test('masks IPv6 addresses and a host name with the other separator, and keeps a PCI address', async () => {
    const names = ['fd12:3456::a1', '2001:db8:0:1:2:3:4:5', 'media_box', '0000:03:00.0'];
    const resources = names.map((name) => `<resource name="${name}" type="echo"/>`).join('');
    const config = BOARD_CONFIG.replace('</resources>', `${resources}</resources>`);
    const text = renderBugReport(await reportWith(config, makeBoard(), { hosts: ['media-box'] }));
    expect(names.filter((name) => text.includes(name))).toEqual(['0000:03:00.0']);
  });

  test('masks an IPv6 address before a colon, and a number that reaches a program through other resources', async () => {
    const resources = `<resource name="fd12:3456::a1: down" type="echo"/>
      <resource name="pager" type="alias" resource="all-pagers"/>
      <resource name="all-pagers" type="union"><resource name="sms"/></resource>
      <resource name="sms" type="exec"><arg>/usr/bin/sms</arg></resource>
      <resource name="watts" type="sysfs">/sys/watts</resource>
      <resource name="limits" type="union"><resource name="watts"/></resource>`;
    const values = '<value resource="pager">+46701234567</value><value resource="limits">15000000</value>';
    const control = `<control name="alarm"><mitigation level="1">${values}</mitigation></control>`;
    const config = BOARD_CONFIG.replace('</resources>', `${resources}</resources>${control}`);
    const text = renderBugReport(await reportWith(config));
    expect(['fd12:3456', '701234567', '15000000'].filter((each) => text.includes(each))).toEqual(['15000000']);
  });

  test('says that there is no config, or why it cannot be read', async () => {
    const sysfs = new RealSysfs(makeBoard().root);
    expect(renderBugReport(await reportOf(sysfs, undefined))).toContain('No config was found.');
    expect(renderBugReport(await reportOf(sysfs, '/home/Zebulon/none.xml'))).toContain(
      'Cannot read the config [folder-1]/none.xml: no such file',
    );
  });

  test('is still made when nothing may be read', async () => {
    const tree = makeBoard({ 'etc/thermanager.xml': BOARD_CONFIG });
    const denied = { label: () => undefined, read: () => Promise.reject(systemError('EACCES')) };
    const text = renderBugReport(await reportOf(Object.assign(new RealSysfs(tree.root), denied), undefined));
    expect(text).toMatch(/Kernel +unknown[^]*zone0 +unknown +unknown[^]*error \[missing-device\]/);
  });

  test('reads no disk, by a selector or by a path, and does not take that for a fault', async () => {
    const disk = 'type="sysfs-ro" interval="30min">/sys/class/hwmon/hwmon2/temp1_input</resource>';
    const configs = [
      readFileSync(join(PROJECT, 'example-configs/nas.xml'), 'utf8'),
      BOARD_CONFIG.replace('type="tz" zone="cpu-thermal"/>', disk),
    ];
    for (const config of configs) {
      const opened = [];
      const sysfs = new (class extends RealSysfs {
        open = (path) => (opened.push(path), super.open(path));
      })(makeTree({ ...nas(), 'etc/thermanager.xml': config }).root);
      const text = renderBugReport(await reportOf(sysfs, undefined));
      expect(opened).toContain('/sys/class/hwmon/hwmon1/temp1_input');
      expect(opened.filter((path) => /hwmon[2-5]\/temp1_input/.test(path))).toEqual([]);
      expect(text).toContain('The temperatures of disks were not read');
      expect(text).not.toContain('failed-read');
    }
  });

  test('keeps a host name that is only the name of a chip', async () => {
    const report = await reportWith(BOARD_CONFIG, makeTree(thinkpad()), { hosts: ['thinkpad'] });
    expect(report.drivers.map(({ name }) => name)).toContain('thinkpad');
  });

  test.each(['desktop.xml', 'laptop.xml', 'nvidia.xml', 'power-allocator.xml', 'water-minus-air.xml'])(
    'keeps all of %s but its comments and arguments',
    async (name) => {
      const text = readFileSync(join(PROJECT, 'example-configs', name), 'utf8');
      const essence = (xml) => xml.replace(/<!--[^]*?-->|<arg>(--|\[argument\]).*?<\/arg>|\s/g, '');
      expect(essence((await reportWith(text)).config.text)).toBe(essence(text));
    },
  );
});
