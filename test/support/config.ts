import { decodeSource } from '../../src/core/text/source.js';
import { loadSource } from '../../src/core/lint/load.js';

export function sourceOf(xml, file = 'test.xml') {
  return decodeSource(Buffer.from(xml), file);
}

/** Loads a config from text. The root element may be left out. */
export function configOf(xml) {
  return loadSource(sourceOf(xml.includes('<thermanager') ? xml : `<thermanager>${xml}</thermanager>`)).config;
}
