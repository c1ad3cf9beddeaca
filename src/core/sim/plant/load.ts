import { existsSync, readFileSync, statSync } from 'node:fs';
import { Ajv, type ErrorObject } from 'ajv';
import schema from '../../../../schema/plant.schema.json' with { type: 'json' };
import { decodeSource, placeFinder } from '../../text/source.js';
import { causeOf, UserError } from '../../base/errors.js';
import { didYouMean } from '../../text/nearest.js';
import { plantFaults } from './faults.js';
import { SHIPPED_PLANTS } from './shipped.js';
import type { Plant } from './types.js';

const MAX_PLANT_BYTES = 1024 * 1024;
const MAX_FAULTS_SHOWN = 10;
const FORMAT_HINT = 'docs/plants.md describes the format, and "thermanager fit" makes a plant from a recording.';

/** Loads a plant from a file, or a shipped one by its name. A file of that name comes first. */
export function loadPlant(fileOrName: string): Plant {
  const shipped = SHIPPED_PLANTS.get(fileOrName);
  if (shipped && !(existsSync(fileOrName) && statSync(fileOrName).isFile())) return shipped as Plant;
  return checkPlant(parseJson(readText(fileOrName), fileOrName), fileOrName);
}

/** Throws a `UserError` with the place and the cause of each fault. */
export function checkPlant(json: unknown, file: string): Plant {
  const version = (json as { version?: unknown } | null)?.version;
  if (typeof version === 'number' && version > Math.max(...schema.properties.version.enum)) {
    throw new UserError(`${file} is a plant of version ${version}, which this thermanager cannot read.`, {
      hint: 'Update thermanager, or fit the plant again.',
    });
  }
  const validate = new Ajv({ allErrors: true, verbose: true, validateSchema: false }).compile<Plant>(schema);
  const faults = validate(json) ? plantFaults(json) : validate.errors!.map(explain);
  if (faults.length === 0) return json as Plant;
  const lines = faults.slice(0, MAX_FAULTS_SHOWN).map((fault) => `${file}: ${fault}`);
  throw new UserError([`${file} is not a usable plant.`, ...lines].join('\n'), { hint: FORMAT_HINT });
}

function readText(file: string): string {
  try {
    const stats = statSync(file);
    if (stats.size > MAX_PLANT_BYTES || stats.isCharacterDevice()) throw new Error('it is larger than 1 MiB');
    return decodeSource(readFileSync(file), file).text;
  } catch (error) {
    const names = [...SHIPPED_PLANTS.keys()];
    throw new UserError(`Cannot read the plant ${file}: ${causeOf(error)}.`, {
      hint: `${didYouMean(file, names)}Give a plant file, or one of: ${names.join(', ')}.`,
    });
  }
}

function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { line, column } = placeFinder(text)(faultOffset(text));
    const cause = causeOf(error).replace(/( in JSON)? at position \d+.*|, (\.{3})?".*/s, '');
    throw new UserError(`${file}:${line}:${column}: the plant is not JSON: ${cause}.`, { hint: FORMAT_HINT });
  }
}

/** `JSON.parse` gives no position for a stray character, so this bisects for the longest start that could be JSON. */
function faultOffset(text: string): number {
  let [sound, faulty] = [0, text.length + 1];
  while (faulty - sound > 1) {
    const middle = Math.floor((sound + faulty) / 2);
    if (couldStartJson(text.slice(0, middle))) sound = middle;
    else faulty = middle;
  }
  return sound;
}

function couldStartJson(start: string): boolean {
  try {
    JSON.parse(start);
    return true;
  } catch (error) {
    const cause = causeOf(error);
    return cause.startsWith('Unexpected end') || Number(/at position (\d+)/.exec(cause)?.[1]) >= start.length;
  }
}

function explain({ instancePath, keyword, message, params, parentSchema, data }: ErrorObject): string {
  const place =
    instancePath
      .slice(1)
      .replace(/\/(\d+)/g, '[$1]')
      .replaceAll('/', '.') || 'the plant';
  if (keyword === 'enum') return `${place} must be ${(params.allowedValues as number[]).join(' or ')}.`;
  if (typeof data !== 'object') {
    const meaning = (parentSchema?.description as string | undefined) ?? '';
    return `${place} ${message}, but is ${JSON.stringify(data)}. ${meaning}`.trimEnd();
  }
  if (keyword !== 'additionalProperties') return `${place} ${message}.`;
  const key = String(params.additionalProperty);
  const known = Object.keys(parentSchema!.properties as object);
  return `${place} has an unknown key "${key}". ${didYouMean(key, known)}The keys are: ${known.join(', ')}.`;
}
