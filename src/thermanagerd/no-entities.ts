// The build gives fast-xml-parser this in place of `is-unsafe`, whose patterns would take 130 kB of memory. The parser
// asks it only about entities that a DOCTYPE defines, and a config with those is refused before it is parsed.
export const HTML = [];
export const XML = [];
export const isUnsafe = (): boolean => true;
