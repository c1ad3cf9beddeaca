import { expect, it } from 'vitest';
import { compare } from '../../src/core/explain/compare.js';
import { explain } from '../../src/core/explain/explain.js';
import { loadConfig } from '../../src/core/lint/load.js';
import { renderExplanation } from '../../src/ui/explain/text.js';
import { corpusPath, corpusTable } from '../support/corpus.js';
import { edgesOf, rangeAt, wholeEngine } from '../support/explain.js';

const files = corpusTable('replay/index.tsv', '\t').map(({ config }) => config);

it.each(files)('explains %s as the whole engine runs it', (file) => {
  const { config } = loadConfig(corpusPath(`configs/${file}`));
  const explanation = explain(config);
  expect(explanation.skipped).toEqual([]);
  expect(renderExplanation(explanation, 80)).not.toMatch(/undefined|NaN|Infinity/);
  expect(compare(explanation, explanation).same).toBe(true);

  for (const story of explanation.sensors) {
    // The other sensors stay at their defaults here, where the sweep has them in a room, so only this one's votes count.
    const readings = edgesOf(story).filter((reading) => rangeAt(story.rising, reading));
    const moveTo = wholeEngine(config, story.sensor);
    const check = (ranges, reading) => {
      const { controls } = moveTo(reading);
      const { levels } = rangeAt(ranges, reading);
      for (const { name, level } of controls.filter(({ name }) => levels.has(name))) {
        expect(level ?? 0, `${story.sensor} at ${reading}: ${name}`).toBe(levels.get(name));
      }
    };
    const survived = readings.filter((reading) => reading <= story.falling[0].highest);
    for (const reading of survived) check(story.rising, reading);
    for (const reading of survived.toReversed()) check(story.falling, reading);
  }
});
