// A tree that looks like an Android device, and a stand-in for its logd.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, renameSync, rmSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { jsonLines } from '../../support/cli.js';
import { hotBoard } from '../../support/hot-board.js';

export const CONFIG = 'vendor/etc/thermanager.xml';

/** The hot board, with its config where Sony's devices have it. */
export function phone() {
  const board = hotBoard();
  for (const directory of ['dev/__properties__', 'dev/socket', 'vendor/etc'])
    mkdirSync(board.path(directory), { recursive: true });
  renameSync(board.path('etc/thermanager.xml'), board.path(CONFIG));
  return { ...board, runArgs: [board.path(CONFIG), '--root', board.root] };
}

// Node has no datagram sockets of this kind. The sizes and the layout are those of AOSP's LogListener.
const LOGD = `
import json, socket, struct, sys
listener = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
listener.bind(sys.argv[1])
print(file=sys.stderr, flush=True)
while True:
    packet = listener.recv(11 + 4068)
    buffer, thread, seconds, nanoseconds, level = struct.unpack_from('<BHIIB', packet)
    tag, text, nothing = packet[12:].decode().split('\\0')
    time = seconds * 1000 + nanoseconds / 1e6
    print(json.dumps(dict(buffer=buffer, thread=thread, time=time, level=level, tag=tag, text=text)), flush=True)
`;

/** As `logcat -v tag` prints an entry. */
export const asLogcat = ({ level, tag, text }) => `${'??VDIWEF'[level]}/${tag}: ${text}`;

export async function startLogd(tree) {
  const address = tree.path('dev/socket/logdw');
  rmSync(address, { force: true });
  const child = spawn('python3', ['-c', LOGD, address]);
  onTestFinished(() => void child.kill('SIGKILL'));
  let output = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (output += text));
  await once(child.stderr, 'data');
  const entries = () => jsonLines(output.slice(0, output.lastIndexOf('\n') + 1));
  return {
    child,
    entries,
    logcat: () => entries().map(asLogcat).join('\n'),
    /** It leaves its socket behind, which then refuses every message. */
    crash: () => (child.kill('SIGKILL'), once(child, 'close')),
  };
}
