import { startChild } from '#runtime/children';
import { environment, sendSignal } from '#runtime/process';
import { causeOf, errorCode, orUndefined } from '../../base/errors.js';
import { NO_SUCH_PROGRAM, type RunProgram } from '../programs.js';
import type { Child, Ending, Environment } from '../runtime.js';
import { fromUtf8 } from './bytes.js';

export const KEPT_ERROR_TEXT = 200;

/** A program must not speak to the service manager in the daemon's name. */
export function programEnvironment(added?: Record<string, string>): Environment {
  return { ...environment, NOTIFY_SOCKET: undefined, JOURNAL_STREAM: undefined, ...added };
}

export function describeEnding({ code, signal }: Ending, complaint: string): string {
  const ending = signal ? `it was ended by ${signal}` : `it exited with ${code}`;
  return [ending, complaint.trim()].filter(Boolean).join(': ');
}

export function describeFailedStart(error: unknown): string {
  return errorCode(error) === 'ENOENT' ? NO_SUCH_PROGRAM : causeOf(error);
}

/** Ends a program together with whatever it has started. */
export function killGroup({ pid }: Child): void {
  orUndefined(() => sendSignal(-pid, 'SIGKILL'));
}

export const runProgram: RunProgram = async (command, seconds, env) => {
  let complaint = '';
  const onErrors = (bytes: Uint8Array) => (complaint = (complaint + fromUtf8(bytes)).slice(-KEPT_ERROR_TEXT));
  let child: Child;
  try {
    child = await startChild(command, programEnvironment(env), { onErrors });
  } catch (error) {
    return describeFailedStart(error);
  }
  return new Promise((resolve) => {
    const finish = (failure: string | undefined) => {
      clearTimeout(timer);
      resolve(failure);
    };
    const timer = setTimeout(() => {
      killGroup(child);
      finish(`it was stopped at its time limit of ${seconds} s`);
    }, seconds * 1000);
    // One turn of the loop lets its last words arrive. `closed` would wait for any children that it left running.
    void child.exited.then((ending) =>
      setImmediate(() => finish(ending.code === 0 ? undefined : describeEnding(ending, complaint))),
    );
  });
};
