// Compiles the config's schema, after copying into it what each resource type says of itself.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { Ajv } from 'ajv';
import standaloneCode from 'ajv/dist/standalone/index.js';
import { build } from 'esbuild';

const FILE = 'schema/config.schema.json';
const VALIDATOR = 'src/core/config/schema-validator.js';

async function loadKinds() {
  const entryPoints = ['src/core/devices/kinds/index.ts'];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: 'esm', write: false });
  return (await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`)).KINDS;
}

/** Returns the schema, and rewrites its file if a type has changed. */
async function updateSchema() {
  const schema = JSON.parse(readFileSync(FILE, 'utf8'));
  const byType = (await loadKinds())
    .filter((kind) => kind.schema)
    .map((kind) => ({
      if: { required: ['@type'], properties: { '@type': { enum: [kind.type] } } },
      then: kind.schema,
    }));
  if (isDeepStrictEqual(schema.definitions.resource.allOf, byType)) return schema;

  schema.definitions.resource.allOf = byType;
  const { format, resolveConfig } = await import('prettier');
  writeFileSync(FILE, await format(JSON.stringify(schema), { ...(await resolveConfig(FILE)), filepath: FILE }));
  return schema;
}

export async function compileSchema() {
  const ajv = new Ajv({
    allErrors: true,
    verbose: true,
    messages: false,
    inlineRefs: false,
    strictTypes: false,
    code: { source: true, esm: true },
  });
  const validate = ajv.compile(await updateSchema());
  // Ajv copies its list of errors for each element that adds one, which is quadratic.
  const code = standaloneCode(ajv, validate).replaceAll(
    /vErrors\.concat\(([\w.]+)\)/g,
    '$1.reduce((all, error) => (all.push(error), all), vErrors)',
  );
  // Nothing reads these two fields of an error, and they would take a tenth of a megabyte in thermanagerd.
  const lean = code.replace(/schemaPath:"[^"]*",|,schema:.*?(?=,parentSchema:)/g, '');
  // Writing it again would start the watching tests again.
  if (!existsSync(VALIDATOR) || readFileSync(VALIDATOR, 'utf8') !== lean) writeFileSync(VALIDATOR, lean);
}
