/** Runs a program without a shell, for at most `seconds`. Resolves to why it failed, or to nothing. It never rejects. */
export type RunProgram = (
  command: string[],
  seconds: number,
  env?: Record<string, string>,
) => Promise<string | undefined>;
