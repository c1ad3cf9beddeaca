import { causeOf, errorCode, orUndefined } from '../../errors.js';
import { NO_SUCH_PROGRAM, type RunProgram } from '../programs.js';

export const KEPT_ERROR_TEXT = 200;

/** A program must not speak to the service manager in the daemon's name. */
export function programEnvironment(added?: Record<string, string>): NodeJS.ProcessEnv {
  return { ...process.env, NOTIFY_SOCKET: undefined, JOURNAL_STREAM: undefined, ...added };
}

export function describeEnding(code: number | null, signal: string | null, complaint: string): string {
  const ending = signal ? `it was ended by ${signal}` : `it exited with ${code}`;
  return [ending, complaint.trim()].filter(Boolean).join(': ');
}

export const runProgram: RunProgram = async ([program = '', ...args], seconds, env) => {
  const { spawn } = await import('node:child_process');
  return new Promise<string | undefined>((resolve) => {
    // In a process group of its own, so that the time limit also ends whatever it started.
    const child = spawn(program, args, {
      detached: true,
      stdio: ['ignore', 'ignore', 'pipe'],
      env: programEnvironment(env),
    });
    let complaint = '';
    child.stderr.on('data', (text: Buffer) => (complaint = (complaint + text.toString()).slice(-KEPT_ERROR_TEXT)));
    const finish = (failure: string | undefined) => {
      clearTimeout(timer);
      resolve(failure);
    };
    const timer = setTimeout(() => {
      orUndefined(() => process.kill(-child.pid!, 'SIGKILL'));
      finish(`it was stopped at its time limit of ${seconds} s`);
    }, seconds * 1000);

    child.on('error', (error) => finish(errorCode(error) === 'ENOENT' ? NO_SUCH_PROGRAM : causeOf(error)));
    child.on('exit', (code, signal) => {
      // One turn of the loop lets its last words arrive. "close" would wait for any children that it left running.
      setImmediate(() => finish(code === 0 ? undefined : describeEnding(code, signal, complaint)));
    });
  }).catch(causeOf);
};
