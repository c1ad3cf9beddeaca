/** A lock, or a pool of threads: whoever finds nothing free waits in line. */
export class Semaphore {
  used = 0;
  waiting = [];

  constructor(size) {
    this.size = size;
  }

  get isFull() {
    return this.used >= this.size;
  }

  async hold(work) {
    if (this.isFull) await new Promise((resolve) => this.waiting.push(resolve));
    else this.used++;
    try {
      return await work();
    } finally {
      this.used--;
      this.admit();
    }
  }

  growTo(size) {
    this.size = Math.max(this.size, size);
    this.admit();
  }

  admit() {
    while (!this.isFull && this.waiting.length > 0) {
      this.used++;
      this.waiting.shift()();
    }
  }
}
