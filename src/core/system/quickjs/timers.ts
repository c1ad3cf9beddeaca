/** In the order in which they are due. */
const waiting: Timer[] = [];

export class Timer {
  due = 0;
  isCleared = false;

  constructor(
    private readonly callback: () => void,
    private readonly milliseconds: number,
    private readonly repeats = false,
  ) {
    this.schedule();
  }

  /** Nothing keeps this process alive anyway: each command ends it outright. */
  unref(): this {
    return this;
  }

  clear(): void {
    this.isCleared = true;
    const index = waiting.indexOf(this);
    if (index >= 0) waiting.splice(index, 1);
  }

  fire(): void {
    if (this.isCleared) return;
    if (this.repeats) this.schedule();
    this.callback();
  }

  private schedule(): void {
    this.due = performance.now() + this.milliseconds;
    let index = waiting.length;
    while (index > 0 && waiting[index - 1]!.due > this.due) index--;
    waiting.splice(index, 0, this);
  }
}

export function millisecondsToNextTimer(): number {
  return waiting.length === 0 ? Infinity : Math.max(0, Math.ceil(waiting[0]!.due - performance.now()));
}

export function takeDueTimers(): Timer[] {
  const now = performance.now();
  let count = 0;
  while (count < waiting.length && waiting[count]!.due <= now) count++;
  return waiting.splice(0, count);
}
