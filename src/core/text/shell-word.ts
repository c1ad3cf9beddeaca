/** The text as one word of a shell, in quotes only if it needs them. zsh expands a word that starts with `=`. */
export function shellWord(text: string): string {
  return /^(?!=)[\w=.,:/+@-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
