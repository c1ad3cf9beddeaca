// From src/thermanagerd to a C file that holds its bytecode.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { bundledFiles } from '../notices.js';
import { ENGINE_FILES } from './quickjs.js';
import { cached, PROJECT, run } from './tools.js';

/** Resolves to `{ text, inputs }`: the script, and the files that went into it. */
export async function bundleDaemon(entry = 'src/thermanagerd/main.ts') {
  const { version } = JSON.parse(readFileSync(join(PROJECT, 'package.json'), 'utf8'));
  const { outputFiles, metafile } = await build({
    absWorkingDir: PROJECT,
    entryPoints: [entry],
    write: false,
    metafile: true,
    bundle: true,
    // The paths of some modules end up in the bundle, and must not depend on where a linked node_modules lies.
    preserveSymlinks: true,
    format: 'iife',
    platform: 'neutral',
    mainFields: ['module', 'main'],
    alias: { 'is-unsafe': './src/thermanagerd/no-entities.ts' },
    conditions: ['quickjs'],
    target: 'es2023',
    // QuickJS keeps every name in memory.
    minify: true,
    supported: { 'dynamic-import': false },
    define: { VERSION: JSON.stringify(version) },
    banner: { js: '"use strict";' },
    logLevel: 'warning',
  });
  return { text: outputFiles[0].text, inputs: bundledFiles(metafile) };
}

/** Bytecode is the same on every architecture, but fits only the version of QuickJS that compiled it. */
export async function compileToBytecode(text, { directory, digest }) {
  const qjsc = await cached('qjsc', [digest], (path) => {
    const sources = [...ENGINE_FILES, 'quickjs-libc.c', 'qjsc.c'].map((file) => join(directory, file));
    return run([process.env.CC_FOR_BUILD ?? 'gcc', '-D_GNU_SOURCE', '-w', '-o', path, ...sources, '-lm']);
  });
  const script = await cached('thermanagerd.js', [text], (path) => writeFileSync(path, text));
  // Each -s strips something: first the source, then the line numbers.
  const options = ['-C', '-s', '-s', '-N', 'bytecode', '-n', 'thermanagerd'];
  return cached('bytecode.c', [text, digest, ...options], (path) => run([qjsc, ...options, '-o', path, script]));
}
