// The trees and configs that the daemons are measured on. Every file is an ordinary one.
import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { scratch } from '../scripts/trees.js';
import { PLAIN_ENV, PROJECT, run, THERMANAGER } from './support.js';

export const IDLE = 45_000;
export const TRIGGER = 60_000;
const NODE_DAEMON = [...THERMANAGER, 'run'];
const CHIP = 'sys/class/hwmon/hwmon0';

/** Debian's thinkfan, unpacked and never installed. */
function thinkfan() {
  const home = join(PROJECT, '.cache/thinkfan');
  const program = join(home, 'usr/sbin/thinkfan');
  if (!existsSync(program)) {
    const downloads = scratch();
    const libraries = run(['apt-cache', 'depends', 'thinkfan']).stdout.match(/lib(yaml|atasmart)\S*/g);
    run(['apt-get', 'download', 'thinkfan', ...libraries], { cwd: downloads, env: process.env });
    mkdirSync(home, { recursive: true });
    for (const file of readdirSync(downloads)) run(['dpkg', '-x', join(downloads, file), home]);
  }
  const architecture = readdirSync(join(home, 'usr/lib')).find((name) => name.includes('-linux-'));
  return { program, env: { LD_LIBRARY_PATH: `${home}/usr/lib/${architecture}:${home}/lib/${architecture}` } };
}

export function background([program, ...args], env = {}) {
  const child = spawn(program, args, { env: { ...PLAIN_ENV, ...env }, stdio: 'ignore' });
  const kill = () => child.kill();
  process.on('exit', kill);
  const exited = new Promise((resolve) => child.on('exit', resolve));
  return { pid: child.pid, stop: () => (process.off('exit', kill), kill(), exited) };
}

export function residentMegabytes({ pid }) {
  return /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024;
}

export async function freePort() {
  const probe = createServer();
  await new Promise((resolve) => probe.listen(0, '127.0.0.1', resolve));
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

/** One chip with `count` sensors, a fan for us and a fan for thinkfan. Each goes to full speed at the trigger. */
export function fanMachine(count) {
  const channels = Array.from({ length: count }, (_, index) => `temp${index + 1}`);
  const root = scratch({
    ...Object.fromEntries(channels.map((channel) => [`${CHIP}/${channel}_input`, IDLE])),
    [`${CHIP}/name`]: 'bench',
    [`${CHIP}/pwm1`]: 0,
    [`${CHIP}/pwm1_enable`]: 2,
    'thinkfan/pwm1': 0,
  });
  const sensorFiles = channels.map((channel) => join(root, CHIP, `${channel}_input`));
  const config = (name, resourceOf) => {
    writeFileSync(
      join(root, name),
      `<thermanager>
        <resources>${channels.map(resourceOf).join('')}<resource name="fan" type="pwm" chip="bench" channel="pwm1"/></resources>
        <control name="fan"><levels resource="fan" from="0" to="255" count="2"/></control>
        ${channels.map(ladderOn).join('')}
      </thermanager>`,
    );
    return join(root, name);
  };

  return {
    sensorFiles,
    ourFan: join(root, CHIP, 'pwm1'),
    theirFan: join(root, 'thinkfan/pwm1'),
    /** `command` is `run` under Node, or thermanagerd. */
    startOurs(command = NODE_DAEMON) {
      const selector = (channel) => `<resource name="${channel}" type="hwmon" chip="bench" channel="${channel}"/>`;
      return background([...command, config('rooted.xml', selector), '--root', root]);
    },
    /** Without --root it listens for kernel events, as on a real machine. */
    startOursListening(command = NODE_DAEMON) {
      const path = (channel, index) => `<resource name="${channel}" type="sysfs-ro">${sensorFiles[index]}</resource>`;
      return background([...command, config('dry.xml', path), '--dry-run']);
    },
    startThinkfan() {
      // thinkfan empties this file before it reads it, which only a file of the kernel's survives.
      symlinkSync('/proc/self/comm', join(root, 'thinkfan/pwm1_enable'));
      const settings = {
        sensors: sensorFiles.map((hwmon) => ({ hwmon })),
        fans: [{ hwmon: this.theirFan }],
        levels: [
          [0, 0, TRIGGER / 1000],
          [255, 55, 32767],
        ],
      };
      writeFileSync(join(root, 'thinkfan.yaml'), JSON.stringify(settings));
      const { program, env } = thinkfan();
      // Its bias would act on the slope before the threshold is reached, which is not what is measured here.
      return background([program, '-n', '-q', '-b', '0', '-c', join(root, 'thinkfan.yaml')], env);
    },
  };
}

function ladderOn(sensor) {
  return `<configuration sensor="${sensor}">
    <threshold><mitigation name="fan" level="off"/></threshold>
    <threshold trigger="${TRIGGER}" clear="55000"><mitigation name="fan" level="1"/></threshold>
  </configuration>`;
}
