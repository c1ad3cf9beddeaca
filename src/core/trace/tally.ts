const MOST_EXAMPLES = 3;

/** Counts the lines that have some fault, and keeps the first few to show. */
export class Tally {
  count = 0;
  firstLine = 0;
  private readonly examples: string[] = [];

  add(line: number, detail: string): void {
    if (this.count++ === 0) this.firstLine = line;
    if (this.examples.length < MOST_EXAMPLES) this.examples.push(`line ${line} (${detail})`);
  }

  addAll(other: Tally): void {
    if (this.count === 0) this.firstLine = other.firstLine;
    this.count += other.count;
    this.examples.push(...other.examples.slice(0, MOST_EXAMPLES - this.examples.length));
  }

  places(): string {
    const more = this.count - this.examples.length;
    return this.examples.join(', ') + (more > 0 ? ` and ${more} more` : '');
  }
}
