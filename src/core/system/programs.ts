/** Runs a program without a shell, for at most `seconds`. Resolves to why it failed, or to nothing. It never rejects. */
export type RunProgram = (
  command: string[],
  seconds: number,
  env?: Record<string, string>,
) => Promise<string | undefined>;

export const NO_SUCH_PROGRAM = 'there is no such program';

export type ProgramResult = { output: string; failure?: undefined } | { failure: string };

export interface RunningProgram {
  /** Resolves once the process has gone, which for one that is stuck in a driver may be never. It never rejects. */
  ended: Promise<ProgramResult>;
  /** Ends it at once, with whatever it has started. */
  kill(): void;
}

/** Starts a program without a shell, for what it prints. It is killed after `seconds`, or once it prints too much. */
export type CaptureProgram = (command: string[], seconds: number) => RunningProgram;
