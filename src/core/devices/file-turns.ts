/** Keeps whole operations on one file apart, so that a slow write can never land after the hand-back that follows it. */
export class FileTurns {
  private readonly last = new Map<string, Promise<unknown>>();

  take<T>(file: string, operation: () => Promise<T>): Promise<T> {
    const result = this.last.get(file)?.then(operation) ?? operation();
    const forget = () => this.last.get(file) === ended && this.last.delete(file);
    const ended: Promise<unknown> = result.then(forget, forget);
    this.last.set(file, ended);
    return result;
  }
}
