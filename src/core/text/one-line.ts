/** A name may hold a line break, which must not start a new line in a message that has several. */
export function oneLine(text: string): string {
  return text.replaceAll('\n', '\\x0a');
}
