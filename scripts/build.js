// Bundles the commands into dist/, after compiling the config schema so that no command does so at start.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Plugin } from '@oclif/core';
import { build } from 'esbuild';
import { bundledFiles, formatNotices, npmNotices } from './notices.js';
import { compileSchema } from './schema.js';
import { laptopFiles, scratch } from './trees.js';

const root = fileURLToPath(new URL('..', import.meta.url));
process.chdir(root);

/** Every file that has gone into a bundle, for the notices. */
const bundled = [];

/** The report carries its script and style inside, so they become strings that the commands can import. */
async function compileReportPage() {
  const { outputFiles, metafile } = await build({
    metafile: true,
    entryPoints: ['src/ui/report/page/main.ts', 'src/ui/report/page/style.css'],
    outdir: 'dist',
    write: false,
    bundle: true,
    minify: true,
    target: 'es2022',
    // People pass a report on without the package, and uPlot's licence has to go with each copy.
    banner: { js: `/* Includes uPlot.\n\n${npmNotices(['node_modules/uplot'])[0].text}*/` },
    logLevel: 'warning',
  });
  bundled.push(...bundledFiles(metafile));
  const literal = (extension) => JSON.stringify(outputFiles.find(({ path }) => path.endsWith(extension)).text);
  writeFileSync(
    'src/ui/report/assets.js',
    `export const script = ${literal('.js')};\nexport const style = ${literal('.css')};\n`,
  );
}

/** Keeps oclif's start-up from starting the thread pool. */
const blockingFilesForOclif = {
  name: 'blocking-files-for-oclif',
  setup(bundler) {
    const path = join(root, 'src/core/system/node/blocking-fs-promises.ts');
    bundler.onResolve({ filter: /^(node:)?fs\/promises$/ }, ({ importer }) =>
      importer.includes('/@oclif/') ? { path } : undefined,
    );
  },
};

/** A bundle for each command, so that none starts more slowly or takes more memory because of another. */
function bundleCommand(command) {
  const contents = `export { main } from './src/main.ts'; export { default } from './src/commands/${command}.ts';`;
  return bundle(contents, `dist/commands/${command}.cjs`);
}

async function bundle(contents, file) {
  const { outputFiles, metafile } = await build({
    metafile: true,
    stdin: { contents, resolveDir: root },
    write: false,
    bundle: true,
    // The paths of some modules end up in the bundle, and must not depend on where a linked node_modules lies.
    preserveSymlinks: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20',
    minifyWhitespace: true,
    minifySyntax: true,
    external: ['koffi', 'typescript'],
    plugins: [blockingFilesForOclif],
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': '__bundleUrl' },
    banner: { js: '"use strict";const __bundleUrl=require("node:url").pathToFileURL(__filename).href;' },
    logLevel: 'warning',
  });
  bundled.push(...bundledFiles(metafile));
  // esbuild leaves regular expressions unescaped, and one wide character doubles the memory that the source takes.
  const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(file, outputFiles[0].text.replace(/[\u0080-\uffff]/g, escape));
}

/** Bytecode only saves time, so how these runs end does not matter. */
function saveBytecode() {
  const config = 'example-configs/raspberry-pi.xml';
  // On a machine without sensors, the daemon ends by itself once its grace is over.
  const bare = scratch({
    'impatient.xml': readFileSync(config, 'utf8').replaceAll('<configuration ', '$&grace="0s" '),
    // The examples are clean, and so leave out all that words and shows a finding.
    'faulty.xml': readFileSync('example-configs/phone.xml', 'utf8')
      .replace(/<value resource="/, '$&misspelt-')
      .replace(/ clear="\d+"/, '')
      .replace(/ clear="/, '$&9')
      .replace('<resources>', '$&<resource name="spare" type="sysfs">/spare</resource>'),
  });
  const typicalRuns = [
    [
      'validate',
      `${bare}/faulty.xml`,
      ...readdirSync('example-configs').flatMap((file) => (file.endsWith('.xml') ? `example-configs/${file}` : [])),
    ],
    ['status', '--root', scratch(laptopFiles()), '-c', 'example-configs/laptop.xml'],
    ['simulate', 'example-configs/raspberry-pi-trace.csv', '-c', config],
    ['run', `${bare}/impatient.xml`, '--dry-run', '--root', bare],
  ];
  for (const args of typicalRuns) spawnSync(process.execPath, ['scripts/save-bytecode.js', ...args]);
}

/** With a manifest, oclif loads only the command that was asked for. */
async function writeManifest() {
  rmSync('oclif.manifest.json', { force: true });
  // Each bundle's copy of oclif adds a listener.
  process.stdout.setMaxListeners(0);
  const plugin = new Plugin({ root, type: 'core', ignoreManifest: true, errorOnManifestCreate: true });
  await plugin.load();
  writeFileSync('oclif.manifest.json', JSON.stringify(plugin.manifest));
}

await compileSchema();
await compileReportPage();
rmSync('dist', { recursive: true, force: true });
mkdirSync('dist/commands', { recursive: true });
await Promise.all(readdirSync('src/commands').map((file) => bundleCommand(basename(file, '.ts'))));
await bundle(`import './src/backup-timer.ts';`, 'dist/backup-timer.cjs');
writeFileSync('dist/NOTICES', formatNotices('thermanager', npmNotices(bundled)));
await writeManifest();
saveBytecode();
