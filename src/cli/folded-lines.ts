/** So many lines that differ only in their subject are told as one. */
const FEWEST_FOLDED = 4;

/** A line about one of several outputs. `subject` is its name, as it stands in `text`. */
export interface LineAbout {
  subject: string;
  text: string;
}

/** A cap on 16 processors makes one line, and not 16. Lines are folded only where they follow each other. */
export function foldLines(lines: LineAbout[]): string[] {
  const runs: LineAbout[][] = [];
  for (const line of lines) {
    const run = runs.at(-1);
    if (run && withSubject(run[0]!, line.subject) === line.text) run.push(line);
    else runs.push([line]);
  }
  return runs.flatMap((run) => {
    if (run.length < FEWEST_FOLDED) return run.map(({ text }) => text);
    const [first, second] = run;
    return withSubject(first!, `${first!.subject}, ${second!.subject} and ${run.length - 2} more`);
  });
}

function withSubject({ subject, text }: LineAbout, other: string): string {
  // The subject is a word of its own, so a short name is not found inside "Restored".
  const at = text.startsWith(`${subject} `) ? 0 : text.indexOf(` ${subject} `) + 1;
  return text.slice(0, at) + other + text.slice(at + subject.length);
}
