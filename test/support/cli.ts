import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { PROJECT } from './files.js';

/** The build of thermanagerd that stands in for `run` and `restore`, if any. */
export const THERMANAGERD = process.env.THERMANAGERD;

export function commandFor(args, bin = 'run.js') {
  const isForDaemon = ['run', 'restore'].includes(args[0]) || args[0]?.endsWith('.xml');
  if (THERMANAGERD && isForDaemon && bin !== 'thermonitor.js' && !args.includes('--demo'))
    return [THERMANAGERD, ...args];
  return [process.execPath, join(PROJECT, 'bin', bin), ...args];
}

/**
 * Starts the built command. It is killed when the test ends, so a concurrent test passes its own `onEnd`.
 * `bin` is `run.js` or `thermonitor.js`.
 */
export function start(
  args,
  { cwd = PROJECT, env = {}, input = undefined, bin = 'run.js', onEnd = onTestFinished } = {},
) {
  const cleanEnv = {
    ...process.env,
    THERMANAGER_CONFIG: '',
    FORCE_COLOR: undefined,
    NO_COLOR: undefined,
    NOTIFY_SOCKET: undefined,
    JOURNAL_STREAM: undefined,
  };
  const [program, ...words] = commandFor(args, bin);
  const child = spawn(program, words, { cwd, env: { ...cleanEnv, ...env } });
  onEnd(() => void child.kill('SIGKILL'));
  child.stdin.on('error', () => undefined).end(input);

  const running = {
    child,
    stdout: '',
    stderr: '',
    events: () => jsonLines(running.stdout.slice(0, running.stdout.lastIndexOf('\n') + 1)),
    /** Resolves to `{ code, signal, stdout, stderr }`. */
    finished: new Promise((resolve) =>
      child.on('close', (code, signal) => resolve({ code, signal, stdout: running.stdout, stderr: running.stderr })),
    ),
    stop(signal = 'SIGTERM') {
      child.kill(signal);
      return running.finished;
    },
  };
  child.stdout.setEncoding('utf8').on('data', (text) => (running.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (running.stderr += text));
  return running;
}

/** Runs the built command to its end. */
export function cli(args, options = {}) {
  return start(args, options).finished;
}

export function jsonLines(text) {
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

/** Waits for another process: polls until `assertion` stops throwing. */
export async function eventually(assertion) {
  const deadline = Date.now() + 45_000;
  for (;;) {
    try {
      return await assertion();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await new Promise((resolve) => setTimeout(resolve, 15));
    }
  }
}
