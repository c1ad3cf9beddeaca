// Makes the system calls that came after Linux 3.4 fail with ENOSYS, and records every call that a build makes.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryDirectory } from '../../support/files.js';

const HEADERS = { x64: 'x86_64-linux-musl', arm64: 'aarch64-linux-musl', armv7: 'arm-linux-musleabihf' };
/** Linux numbers its calls as they come. This one came in 3.5, and is the first that 3.4 lacks. */
const FIRST_LATER_CALL = 'kcmp';

export function laterCalls(build) {
  const header = readFileSync(`/usr/include/${HEADERS[build]}/bits/syscall.h`, 'utf8');
  const numbers = new Map(
    [...header.matchAll(/^#define __NR_(\w+)\s+(\d+)$/gm)].map(([, name, n]) => [name, Number(n)]),
  );
  return new Map([...numbers].filter(([, number]) => number >= numbers.get(FIRST_LATER_CALL)));
}

/** The words that go before a program. With -D it is still its caller's child, and so gets the signals. */
export function underStrace(log, failures) {
  const injections = Object.entries(failures).flatMap(([error, calls]) => [
    '-e',
    `inject=${calls.map((name) => `?${name}`).join(',')}:error=${error}`,
  ]);
  return ['strace', '-D', '-f', '-q', '-A', '-o', log, ...injections];
}

/**
 * QEMU answers a call itself, whatever the host has, and has no seccomp. So in a copy of the program each
 * `movw REGISTER, #NUMBER` of a later call that stands just before an `svc` gets a number that no kernel knows. A call that
 * this misses shows in the trace under its name.
 */
function withoutLaterCalls(program, directory) {
  const bytes = readFileSync(program);
  const later = new Set(laterCalls('armv7').values());
  const [MOVW, SVC, REACH] = [0xf240, 0xdf00, 32];
  for (let svc = REACH; svc < bytes.length - 1; svc += 2) {
    if (bytes.readUInt16LE(svc) !== SVC) continue;
    for (let at = svc - REACH; at < svc - 2; at += 2) {
      const rest = bytes.readUInt16LE(at + 2);
      const number = ((rest >> 12) << 8) | (rest & 0xff);
      if (bytes.readUInt16LE(at) === MOVW && later.has(number)) bytes.writeUInt16LE(rest | 0x7000, at + 2);
    }
  }
  writeFileSync(join(directory, 'thermanagerd'), bytes, { mode: 0o755 });
  return join(directory, 'thermanagerd');
}

/** Takes the words that start a build. Gives those that start it as on Linux 3.4, and what the runs have called since. */
export function onOldKernel(build, words) {
  const logs = temporaryDirectory();
  const program = build === 'armv7' ? withoutLaterCalls(words.at(-1), temporaryDirectory()) : words.at(-1);
  let runs = 0;
  return {
    command() {
      const log = join(logs, String(runs++));
      if (build === 'x64') return [...underStrace(log, { ENOSYS: [...laterCalls(build).keys()] }), program];
      return [words[0], '-strace', '-D', log, program];
    },
    trace: () =>
      readdirSync(logs)
        .map((name) => readFileSync(join(logs, name), 'latin1'))
        .join('\n'),
  };
}
