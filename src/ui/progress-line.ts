const FIRST_AFTER_MS = 500;
const EVERY_MS = 200;
const LOGGED_STEPS = 4;
export const CLEAR_LINE = '\r\x1b[K';

/** One line on stderr that shows how far a long run is. Only on a terminal, and not for a quick one. */
export class ProgressLine {
  readonly isWanted = process.stderr.isTTY && process.env.TERM !== 'dumb';
  private due = performance.now() + FIRST_AFTER_MS;
  private isShown = false;

  update(describe: () => string): void {
    if (!this.isWanted || performance.now() < this.due) return;
    this.due = performance.now() + EVERY_MS;
    this.isShown = true;
    process.stderr.write(CLEAR_LINE + describe());
  }

  clear(): void {
    if (this.isShown) process.stderr.write(CLEAR_LINE);
    this.isShown = false;
  }
}

/** Gives a function that shows a share from 0 to 1: on a progress line, or where there is none, in a few plain lines. */
export function shareProgress(label: string): (share: number) => void {
  const line = new ProgressLine();
  const describe = (share: number) => `${label}: ${Math.floor(100 * share)}%`;
  if (line.isWanted) return (share) => (share < 1 ? line.update(() => describe(share)) : line.clear());
  let logged = 0;
  return (share) => {
    const reached = Math.floor(share * LOGGED_STEPS) / LOGGED_STEPS;
    if (reached > logged) process.stderr.write(`${describe(reached)}\n`);
    logged = reached;
  };
}
