import type { ErrorObject } from 'ajv';
import { didYouMean, nearest } from '../text/nearest.js';
import type { Finding } from './finding.js';
import { validate } from './schema-validator.js';
import { childrenNamed, type XmlElement } from '../text/xml.js';

/** Each takes a search among its element's children. This is more than are ever listed. */
const MAX_ERRORS = 4000;
const ELEMENT = Symbol('element');
type Document = Record<string, unknown> & { [ELEMENT]: XmlElement };

/** Checks the element tree against `schema/config.schema.json`. */
export function checkSchema(root: XmlElement): Finding[] {
  const document = toDocument(root);
  if (validate(document)) return [];
  return (validate.errors ?? []).slice(0, MAX_ERRORS).flatMap((error) => explain(error, document));
}

function toDocument(element: XmlElement): Document {
  const document = Object.create(null) as Document;
  document[ELEMENT] = element;
  for (const name in element.attributes) document[`@${name}`] = element.attributes[name];
  if (element.text !== '') document['#text'] = element.text;
  for (const child of element.children) ((document[child.name] ??= []) as Document[]).push(toDocument(child));
  return document;
}

function explain(error: ErrorObject, root: Document): Finding[] {
  // These only wrap the errors that say what is wrong.
  if (error.keyword === 'if' || error.keyword === 'propertyNames') return [];

  const steps = error.instancePath.split('/').slice(1);
  const attribute = steps.at(-1)?.startsWith('@') ? steps.pop()!.slice(1) : undefined;
  const element = steps.reduce((node, step) => node[step] as Document, root)[ELEMENT];
  const expected = (error.parentSchema as { description?: string }).description;

  if (error.propertyName !== undefined) {
    const allowed = expected?.match(/\w+(?=>)/g) ?? [];
    return childrenNamed(element, error.propertyName).map((child) =>
      finding(
        child,
        `<${child.name}> cannot stand inside <${element.name}>`,
        `${didYouMean(child.name, allowed)}Only ${expected} can.`,
      ),
    );
  }
  if (attribute !== undefined) {
    return [
      finding(element, `${attribute}="${element.attributes[attribute]}" is not valid`, `It must be ${expected}.`),
    ];
  }

  const missing = (error.params as { missingProperty: string }).missingProperty;
  const article = /^@[aeio]/.test(missing) ? 'an' : 'a';
  const needed =
    expected ?? (missing.startsWith('@') ? `${article} "${missing.slice(1)}" attribute` : `at least one <${missing}>`);
  const misspelt = missing.startsWith('@') ? nearest(missing.slice(1), Object.keys(element.attributes)) : undefined;
  const hint = misspelt === undefined ? `Give it ${needed}.` : `Did you mean "${missing.slice(1)}" for "${misspelt}"?`;
  return [finding(element, `${describe(element)} needs ${needed}`, hint)];
}

function describe({ name, attributes }: XmlElement): string {
  return attributes.name === undefined ? `<${name}>` : `<${name} name="${attributes.name}">`;
}

function finding({ line, column }: XmlElement, problem: string, hint: string): Finding {
  return { code: 'schema', severity: 'error', line, column, message: `${problem}, so the config does not load.`, hint };
}
