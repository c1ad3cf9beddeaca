import { startChild } from '#runtime/children';
import { beforeEnding } from '#runtime/signals';
import type { CaptureProgram, ProgramResult } from '../programs.js';
import type { Child } from '../runtime.js';
import { concatenate, decode, fromUtf8 } from './bytes.js';
import { describeEnding, describeFailedStart, KEPT_ERROR_TEXT, killGroup, programEnvironment } from './programs.js';

/** On its two outputs together. */
const MOST_KIB = 256;
/** Its pipes stay open for as long as something that has left its process group holds them. */
const LAST_WORDS_MS = 100;

/** Each leads a process group of its own, which the terminal's signals do not reach. */
const running = new Set<Child>();
/** Those that run, and those that are being started. */
let underWay = 0;
let callOffKilling: (() => void) | undefined;

export const captureProgram: CaptureProgram = (command, seconds) => {
  const capture = new Capture();
  // Before the start, or a signal in the moment after it would end this process and leave the program behind.
  if (underWay++ === 0) callOffKilling = beforeEnding(() => running.forEach(killGroup));
  return {
    ended: capture
      .run(command, seconds)
      .catch((error) => ({ failure: describeFailedStart(error) }))
      .finally(() => --underWay === 0 && callOffKilling?.()),
    kill: () => capture.stop('it was stopped'),
  };
};

class Capture {
  private child: Child | undefined;
  private whyStopped: string | undefined;
  private size = 0;

  async run(command: string[], seconds: number): Promise<ProgramResult> {
    const [printed, complaints] = [[] as Uint8Array[], [] as Uint8Array[]];
    const listeners = { onOutput: this.keepIn(printed), onErrors: this.keepIn(complaints) };
    const child = await startChild(command, programEnvironment(), listeners, () => this.whyStopped !== undefined);
    this.child = child;
    running.add(child);
    if (this.whyStopped !== undefined) this.stop(this.whyStopped);
    const timer = setTimeout(() => this.stop(`it was stopped at its time limit of ${seconds} s`), seconds * 1000);

    await child.exited;
    killGroup(child);
    running.delete(child);
    // A timer may run before waiting input is read, so the pipes get one more turn of the loop.
    const lastWords = setTimeout(() => setImmediate(() => child.abandon()), LAST_WORDS_MS);
    const ending = await child.closed;
    clearTimeout(lastWords);
    clearTimeout(timer);

    if (this.whyStopped !== undefined) return { failure: this.whyStopped };
    const output = decode(concatenate(printed));
    if (ending.code === 0) return { output };
    // Some programs, such as nvidia-smi, print their errors where they print their results.
    const complaint = (fromUtf8(concatenate(complaints)).trim() || output.trim()).slice(-KEPT_ERROR_TEXT);
    return { failure: describeEnding(ending, complaint.replace(/\s+/g, ' ')) };
  }

  stop(reason: string): void {
    this.whyStopped ??= reason;
    if (!this.child) return;
    if (running.has(this.child)) killGroup(this.child);
    // One that is stuck in a driver outlasts even SIGKILL, and must not keep this process from ending.
    this.child.abandon();
  }

  private keepIn(chunks: Uint8Array[]): (chunk: Uint8Array) => void {
    return (chunk) => {
      this.size += chunk.length;
      if (this.size > MOST_KIB * 1024) this.stop(`it was stopped after printing more than ${MOST_KIB} KiB`);
      else chunks.push(chunk);
    };
  }
}
