import type { Ending, StartChild } from '../runtime.js';

export const startChild: StartChild = async ([program = '', ...args], env, { onOutput, onErrors }, isCancelled) => {
  const { spawn } = await import('node:child_process');
  if (isCancelled?.()) throw new Error('it was stopped');
  const child = spawn(program, args, {
    detached: true,
    stdio: ['ignore', onOutput ? 'pipe' : 'ignore', onErrors ? 'pipe' : 'ignore'],
    env,
  });
  if (child.pid === undefined) throw await new Promise<Error>((resolve) => child.once('error', resolve));
  if (onOutput) child.stdout!.on('data', onOutput);
  if (onErrors) child.stderr!.on('data', onErrors);
  const ending = (event: 'exit' | 'close') =>
    new Promise<Ending>((resolve) =>
      child.once(event, (code: number | null, signal: string | null) => resolve({ code, signal })),
    );
  return {
    pid: child.pid,
    exited: ending('exit'),
    closed: ending('close'),
    abandon() {
      child.stdout?.destroy();
      child.stderr?.destroy();
      child.unref();
    },
  };
};
