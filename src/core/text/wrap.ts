/** Breaks plain text at spaces into lines of at most `width`. A longer word, such as a path, stays whole. */
export function wrap(text: string, width: number): string[] {
  return text.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S+`, 'g')) ?? [''];
}
