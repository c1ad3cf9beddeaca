// Keeps the part of the config's schema that is about resource types equal to what the types say of themselves.
import { readFileSync, writeFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { build } from 'esbuild';

const FILE = 'schema/config.schema.json';

async function loadKinds() {
  const entryPoints = ['src/core/devices/kinds/index.ts'];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: 'esm', write: false });
  return (await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`)).KINDS;
}

/** Returns the schema, and rewrites its file if a type has changed. */
export async function updateSchema() {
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
