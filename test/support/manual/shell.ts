// As much of a shell as the manual needs. No real shell sees a page's commands, so none can reach the real machine.

const TOKEN = /\s*(?:(#.*)|(&&|\|)|((?:'[^']*'|"[^"`\\]*"|[^\s'"`\\|&;<>()$])+))/y;

/** A command line as the pipelines that `&&` joins. Each pipeline is a list of commands, and each command of words. */
export function parseLine(line, substitute) {
  const text = line.replace(/\$\(([^()]*)\)/g, (_, inner) => substitute(inner)).trimEnd();
  const pipelines = [[[]]];
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < text.length;) {
    const rest = text.slice(TOKEN.lastIndex);
    const [token, comment, operator, word] = TOKEN.exec(text) ?? [];
    if (token === undefined) throw new Error(`The manual's tests do not know this shell syntax: ${rest.trim()}`);
    if (comment) break;
    if (operator === '&&') pipelines.push([[]]);
    else if (operator) pipelines.at(-1).push([]);
    else
      pipelines
        .at(-1)
        .at(-1)
        .push(word.replace(/'([^']*)'|"([^"]*)"/g, '$1$2'));
  }
  return pipelines;
}
