import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { PROJECT } from './files.js';
import { IS_SANITIZED, requireTag, THERMANAGERD, thermanagerdCommand } from './thermanagerd.js';

const CRASHES = ['SIGSEGV', 'SIGBUS', 'SIGILL', 'SIGFPE', 'SIGABRT'];
const LEAK_CHECK_PATIENCE_MS = 30_000;

/**
 * The words that start a command line of the toolkit. Where thermanagerd is under test, it takes those of `run` and
 * `restore`. `program` settles the matter instead: it is `toolkit` or `thermanagerd`.
 */
export function commandFor(args, { bin = 'run.js', env = {}, onEnd = onTestFinished, program = undefined } = {}) {
  const isForDaemon = ['run', 'restore'].includes(args[0]) || args[0]?.endsWith('.xml');
  const isForEither = !program && isForDaemon && bin !== 'thermonitor.js' && !args.includes('--demo');
  if (isForEither) onEnd(requireTag);
  if (program === 'thermanagerd' || (isForEither && THERMANAGERD)) {
    if (bin !== 'run.js') throw new Error(`thermanagerd cannot stand in for ${bin}. Keep this test to Node.`);
    return [...thermanagerdCommand({ env, onEnd }), ...args];
  }
  return [process.execPath, join(PROJECT, 'bin', bin), ...args];
}

/** Leaks are looked for at the exit, so a sanitized program is first asked to stop. */
async function end(child, isSanitized) {
  if (isSanitized && child.kill('SIGCONT')) {
    child.kill('SIGTERM');
    await once(child, 'exit', { signal: AbortSignal.timeout(LEAK_CHECK_PATIENCE_MS) }).catch(() => undefined);
  }
  child.kill('SIGKILL');
  if (CRASHES.includes(child.signalCode)) throw new Error(`${child.spawnargs.join(' ')} died of ${child.signalCode}.`);
}

/**
 * Starts the built command. It is killed when the test ends, so a concurrent test passes its own `onEnd`.
 * `bin` is `run.js` or `thermonitor.js`, and `program` is as for `commandFor`.
 */
export function start(
  args,
  { cwd = PROJECT, env = {}, input = undefined, bin = 'run.js', onEnd = onTestFinished, program = undefined } = {},
) {
  const cleanEnv = {
    ...process.env,
    THERMANAGER_CONFIG: '',
    FORCE_COLOR: undefined,
    NO_COLOR: undefined,
    NOTIFY_SOCKET: undefined,
    JOURNAL_STREAM: undefined,
  };
  const [file, ...words] = commandFor(args, { bin, env, onEnd, program });
  const child = spawn(file, words, { cwd, env: { ...cleanEnv, ...env } });
  onEnd(() => end(child, IS_SANITIZED && file !== process.execPath));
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
