import type { ChildProcess } from 'node:child_process';
import { causeOf, errorCode, orUndefined } from '../../errors.js';
import { type CaptureProgram, NO_SUCH_PROGRAM, type ProgramResult } from '../programs.js';
import { decode } from './decode.js';
import { describeEnding, KEPT_ERROR_TEXT, programEnvironment } from './programs.js';

/** On its two outputs together. */
const MOST_KIB = 256;
/** Its pipes stay open for as long as something that has left its process group holds them. */
const LAST_WORDS_MS = 100;
const FATAL_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

/** Each leads a process group of its own, which the terminal's signals do not reach. */
const running = new Set<ChildProcess>();

export const captureProgram: CaptureProgram = ([program = '', ...args], seconds) => {
  const stop = new AbortController();
  const start = async (): Promise<ProgramResult> => {
    const { spawn } = await import('node:child_process');
    stop.signal.throwIfAborted();
    const child = spawn(program, args, {
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe'],
      env: programEnvironment(),
    });
    if (child.pid === undefined) throw await new Promise<Error>((resolve) => child.once('error', resolve));
    const timer = setTimeout(() => stop.abort(`it was stopped at its time limit of ${seconds} s`), seconds * 1000);
    return follow(child, stop).finally(() => clearTimeout(timer));
  };
  return {
    ended: start().catch((error) => ({ failure: errorCode(error) === 'ENOENT' ? NO_SUCH_PROGRAM : causeOf(error) })),
    kill: () => stop.abort('it was stopped'),
  };
};

async function follow(child: ChildProcess, stop: AbortController): Promise<ProgramResult> {
  const [stdout, stderr] = [child.stdout!, child.stderr!];
  const [printed, complaints] = [[] as Buffer[], [] as Buffer[]];
  let size = 0;
  const keepIn = (chunks: Buffer[]) => (chunk: Buffer) => {
    size += chunk.length;
    if (size > MOST_KIB * 1024) stop.abort(`it was stopped after printing more than ${MOST_KIB} KiB`);
    else chunks.push(chunk);
  };
  stdout.on('data', keepIn(printed));
  stderr.on('data', keepIn(complaints));
  const closePipes = () => [stdout, stderr].forEach((pipe) => pipe.destroy());
  stop.signal.addEventListener('abort', () => {
    if (running.has(child)) killGroup(child);
    closePipes();
    // One that is stuck in a driver outlasts even SIGKILL, and must not keep this process from ending.
    child.unref();
  });

  enlist(child);
  let lastWords: NodeJS.Timeout | undefined;
  child.once('exit', () => {
    killGroup(child);
    dismiss(child);
    // A timer runs before waiting input is read, so the pipes get one more turn of the loop.
    lastWords = setTimeout(() => setImmediate(closePipes), LAST_WORDS_MS);
  });
  await new Promise((resolve) => child.once('close', resolve));
  clearTimeout(lastWords);

  if (stop.signal.aborted) return { failure: String(stop.signal.reason) };
  const output = decode(Buffer.concat(printed));
  if (child.exitCode === 0) return { output };
  // Some programs, such as nvidia-smi, print their errors where they print their results.
  const complaint = (Buffer.concat(complaints).toString().trim() || output.trim()).slice(-KEPT_ERROR_TEXT);
  return { failure: describeEnding(child.exitCode, child.signalCode, complaint.replace(/\s+/g, ' ')) };
}

function killGroup({ pid }: ChildProcess): void {
  orUndefined(() => process.kill(-pid!, 'SIGKILL'));
}

function killAll(): void {
  running.forEach(killGroup);
}

/** Where nothing else listens, the signal ends this process as it would have, after its programs. */
function dieTogether(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 1) return;
  killAll();
  process.off(signal, dieTogether).kill(process.pid, signal);
}

function enlist(child: ChildProcess): void {
  if (running.add(child).size > 1) return;
  process.on('exit', killAll);
  // It comes first, so that it still counts a listener that runs only once.
  for (const signal of FATAL_SIGNALS) process.prependListener(signal, dieTogether);
}

function dismiss(child: ChildProcess): void {
  running.delete(child);
  if (running.size > 0) return;
  process.off('exit', killAll);
  for (const signal of FATAL_SIGNALS) process.off(signal, dieTogether);
}
