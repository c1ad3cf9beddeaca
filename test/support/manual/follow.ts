// Follows a page of the manual on a made-up machine, block by block, as a reader would.
//
// - Each line of an `sh` block is run, and must succeed.
// - In a `console` block, the lines below each "$ COMMAND" must be what it prints. A line "…" stands for any lines.
//   A command may fail only if the page shows what it prints.
// - After `<!-- file: PATH -->` the block is saved as that file. After `<!-- excerpt: PATH -->` it must be part of it.
// - `<!-- scene: NAME -->` before a block first calls `scenes.NAME(session)`, to heat the machine or to break it.
// - Any other block goes to `blocks.LANGUAGE(text, session)`, and fails the test if there is none.
//
// With REFRESH_DOCS=1 in the environment, output and excerpts that no longer match are replaced in the page, in full.
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { PROJECT } from '../files.js';
import { blocksOf, commandsOf, linesOf, matches, showsSomething } from './page.js';
import { PROGRAMS } from './programs.js';
import { fail, Session } from './session.js';

/** `page` is a path from the project's root, and `files` the machine. `programs` adds stand-ins. Returns the session. */
export async function followPage(
  page,
  { files = {}, scenes = {}, blocks = {}, programs = {}, onEnd = onTestFinished, refresh = !!process.env.REFRESH_DOCS },
) {
  const path = resolve(PROJECT, page);
  const text = readFileSync(path, 'utf8');
  const session = new Session(files, { ...PROGRAMS, ...programs }, onEnd);
  const stale = [];
  for (const block of blocksOf(text)) {
    const lines = await followBlock(block, session, scenes, blocks).catch((error) => {
      error.message = `${page}:${block.lineNumber}: ${error.message}`;
      throw error;
    });
    if (lines.join('\n') === block.lines.join('\n')) continue;
    const advice = `${page}:${block.lineNumber} is out of date. Run this test with REFRESH_DOCS=1 to rewrite it`;
    if (!refresh) expect(block.lines.join('\n'), advice).toBe(lines.join('\n'));
    stale.unshift({ block, lines });
  }
  if (stale.length > 0)
    writeFileSync(
      path,
      stale.reduce((all, { block, lines }) => block.replace(all, lines), text),
    );
  return session;
}

/** Resolves to the lines that the block should have. */
async function followBlock(block, session, scenes, checks) {
  const text = `${block.lines.join('\n')}\n`;
  for (const { name, value } of block.notes) {
    if (name === 'scene') await (scenes[value] ?? fail(`There is no scene "${value}".`))(session);
    else if (name === 'file') return (session.write(value, text), block.lines);
    else if (name === 'excerpt') return excerptOf(linesOf(session.read(value)), block.lines);
    else fail(`"${name}" is no note for a block.`);
  }
  if (block.language === 'sh' || block.language === 'console') return runCommands(block, session);
  await (checks[block.language] ?? fail(`Nothing checks this "${block.language}" block.`))(text, session);
  return block.lines;
}

function excerptOf(file, shown) {
  const trimmed = (lines) => lines.map((line) => line.trim());
  return matches(['…', ...trimmed(shown), '…'], trimmed(file)) ? shown : file;
}

async function runCommands(block, session) {
  const lines = [];
  for (const { command, shown } of commandsOf(block)) {
    const { code, output } = await session.type(command, shown);
    const printed = linesOf(output);
    const isAsShown = shown !== undefined && matches(shown, printed);
    // A refresh must not turn a command that has begun to fail into part of the manual.
    if (code !== 0 && !(isAsShown && showsSomething(shown))) fail(`"${command}" exited with ${code}:\n${output}`);
    lines.push(`$ ${command}`, ...(isAsShown ? shown : printed));
  }
  return block.language === 'sh' ? block.lines : lines;
}
