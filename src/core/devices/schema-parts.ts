// The pieces of JSON Schema that several kinds share. "@name" is an attribute, and "#text" the element's text.
export const TEXT = { type: 'string' };
export const PERIOD = { $ref: '#/definitions/period' };
export const DECIMAL = { $ref: '#/definitions/decimal' };
export const NEEDS_PATH = { description: 'a path between its tags', required: ['#text'] };

/** Allows only `tag` children, each of them as the schema's `definition` says. */
export function onlyChildren(tag: string, definition: string, attributes: Record<string, unknown> = {}) {
  return {
    propertyNames: { description: `<${tag}>`, pattern: `^([@#].*|${tag})$` },
    properties: { ...attributes, [tag]: { type: 'array', items: { $ref: `#/definitions/${definition}` } } },
  };
}
