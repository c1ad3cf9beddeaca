import type { Reading } from '../moments.js';
import type { LogFormat } from './format.js';
import { byObjects, isObject, type JsonObject } from './json-objects.js';
import { stampIn } from './loop-stamps.js';
import { Rounds } from './rounds.js';
import { rawReading } from './sensors-text.js';

const SUBFEATURE = /^([a-z]+)\d+_[a-z_]+$/;
const SIGNATURE = /"(temp|fan|in|power)\d+_input":\s*[-\d]|"input":\s*\{\s*"(quantity|unit|value)"/;

/** `-j` gives `"Core 0": {"temp2_input": 45}`, and `-J` gives `"temp2": {"label": "Core 0", "input": {"value": 45}}`. */
function featureOf(key: string, feature: JsonObject, chip: string | undefined): Reading | undefined {
  const measure = feature.input ?? feature.average;
  if (isObject(measure)) {
    const label = typeof feature.label === 'string' ? feature.label : key;
    const isFaulty = isObject(feature.fault) && Boolean(feature.fault.value);
    const [field, value] = rawReading(
      label,
      chip,
      key.replace(/\d+$/, ''),
      isFaulty ? NaN : Number(measure.value ?? NaN),
    );
    return [measure.unit === '°F' ? { ...field, unit: 'F' } : field, value];
  }
  const names = Object.keys(feature).filter((name) => SUBFEATURE.test(name) && !isObject(feature[name]));
  if (names.length === 0) return undefined;
  const name = names.find((each) => each.endsWith('_input')) ?? names.find((each) => each.endsWith('_average'));
  const isFaulty = names.some((each) => each.endsWith('_fault') && feature[each]);
  return rawReading(
    key,
    chip,
    SUBFEATURE.exec(names[0]!)![1]!,
    isFaulty ? NaN : Number((name && feature[name]) ?? NaN),
  );
}

/** At any depth, since a script may wrap the output in an object of its own, beside the time. */
function readingsIn(object: JsonObject, chip?: string): Reading[] {
  return Object.entries(object).flatMap(([key, value]) => {
    if (!isObject(value)) return [];
    const reading = featureOf(key, value, chip);
    return reading ? [reading] : readingsIn(value, key);
  });
}

function stampOf(object: JsonObject): string | undefined {
  const texts = Object.values(object).filter((value) => typeof value === 'string' || typeof value === 'number');
  return texts.map((value) => stampIn(String(value))).find(Boolean)?.text;
}

/** lm-sensors' `sensors -j`, run in a loop. */
export const sensorsJson: LogFormat = {
  name: 'sensors -j',
  recognises(head) {
    const text = head.join('\n');
    // Flat objects with such keys are JSON Lines.
    return SIGNATURE.test(text) && /":\s*\{/.test(text);
  },
  open(findings, head) {
    const rounds = new Rounds(
      findings,
      head.filter((text) => !text.includes('"')),
    );
    return byObjects(findings, {
      object: (value, line) => rounds.add(readingsIn(value), line, stampOf(value)),
      text: (text, line) => text.startsWith("ERROR: Can't get ") || rounds.other(text, line),
      end: () => rounds.end(),
    });
  },
};
