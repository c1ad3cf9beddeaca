import { UserError } from '../base/errors.js';

interface Remedy {
  /** An example, ready to paste into a shell. */
  flag: string;
  advice: string;
  /** What there is to choose from. */
  listing?: string;
}

/** Something about a trace that only the user can say. */
export class MissingFlag extends UserError {
  constructor(
    message: string,
    readonly remedy: Remedy,
  ) {
    super(message, { hint: [remedy.listing, remedy.advice].filter(Boolean).join('\n') });
  }
}

/** Gives nothing where a flag is missing, and adds that to `questions`, so that the search for others can go on. */
export function orAsk<T>(questions: MissingFlag[], attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (!(error instanceof MissingFlag)) throw error;
    if (!questions.some(({ message }) => message === error.message)) questions.push(error);
    return undefined;
  }
}

/** Throws one error for all of them, so that the next attempt can be the last. */
export function askAll(questions: readonly MissingFlag[]): void {
  if (questions.length === 0) return;
  if (questions.length === 1) throw questions[0]!;
  const distinct = (texts: (string | undefined)[]) => [...new Set(texts.filter(Boolean))];
  const remedies = questions.map(({ remedy }) => remedy);
  throw new UserError(questions.map(({ message }) => message).join(' '), {
    hint: [
      ...distinct(remedies.map(({ listing }) => listing)),
      ...distinct(remedies.map(({ advice }) => advice)),
      `Together, with values that you should check: ${distinct(remedies.map(({ flag }) => flag)).join(' ')}`,
    ].join('\n'),
  });
}
