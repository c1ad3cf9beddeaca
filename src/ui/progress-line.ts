const FIRST_AFTER_MS = 500;
const EVERY_MS = 200;
const CLEAR_LINE = '\r\x1b[K';

/** One line on stderr that shows how far a long run is. Only on a terminal, and not for a quick one. */
export class ProgressLine {
  private readonly isWanted = process.stderr.isTTY && process.env.TERM !== 'dumb';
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
