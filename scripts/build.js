// Bundles the commands into dist/, after compiling the config schema so that no command does so at start.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Plugin } from '@oclif/core';
import { Ajv } from 'ajv';
import standaloneCode from 'ajv/dist/standalone/index.js';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
process.chdir(root);

function compileSchema() {
  const ajv = new Ajv({
    allErrors: true,
    verbose: true,
    inlineRefs: false,
    strictTypes: false,
    code: { source: true, esm: true },
  });
  const validate = ajv.compile(JSON.parse(readFileSync('schema/config.schema.json', 'utf8')));
  writeFileSync('src/core/config/schema-validator.js', standaloneCode(ajv, validate));
}

/** The report carries its script and style inside, so they become strings that the commands can import. */
async function compileReportPage() {
  const { outputFiles } = await build({
    entryPoints: ['src/ui/report/page/main.ts', 'src/ui/report/page/style.css'],
    outdir: 'dist',
    write: false,
    bundle: true,
    minify: true,
    target: 'es2022',
    banner: { js: '/* Includes uPlot, copyright Leon Sorokin, under the MIT licence. */' },
    logLevel: 'warning',
  });
  const literal = (extension) => JSON.stringify(outputFiles.find(({ path }) => path.endsWith(extension)).text);
  writeFileSync(
    'src/ui/report/assets.js',
    `export const script = ${literal('.js')};\nexport const style = ${literal('.css')};\n`,
  );
}

async function bundle() {
  rmSync('dist', { recursive: true, force: true });
  await build({
    entryPoints: ['src/main.ts', ...readdirSync('src/commands').map((file) => `src/commands/${file}`)],
    outdir: 'dist',
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    minifyWhitespace: true,
    minifySyntax: true,
    external: ['koffi', 'typescript'],
    // Bundled CommonJS libraries still call require() for Node's own modules.
    banner: {
      js: "import{createRequire as __require_from}from'node:module';const require=__require_from(import.meta.url);",
    },
    logLevel: 'warning',
  });
}

/** With a manifest, oclif loads only the command that was asked for. */
async function writeManifest() {
  rmSync('oclif.manifest.json', { force: true });
  const plugin = new Plugin({ root, type: 'core', ignoreManifest: true, errorOnManifestCreate: true });
  await plugin.load();
  writeFileSync('oclif.manifest.json', JSON.stringify(plugin.manifest));
}

compileSchema();
await compileReportPage();
await bundle();
await writeManifest();
