import schema from '../../../../schema/config.schema.json' with { type: 'json' };
import { RESOURCE_TYPES } from '../../config/resources.js';
import type { XmlElement } from '../../text/xml.js';
import { perConfig } from './memo.js';

/** The parts of JSON Schema in which the config's schema names attributes and child elements. */
interface Definition {
  properties?: Record<string, { items?: { $ref: string }; enum?: string[] }>;
  propertyNames?: unknown;
  allOf?: { if: Definition; then: Definition }[];
}

/** What the format reads in one element. */
export interface Vocabulary {
  attributes: string[];
  /** The kind of each child, by its tag. */
  children: Map<string, string>;
  /** The schema refuses any other child, so none is silently ignored. */
  closed: boolean;
}

const ROOT = schema as unknown as Definition & { definitions: Record<string, Definition> };

const vocabularies = new Map<string, Vocabulary>();

function vocabularyOf(kind: string, type: string): Vocabulary {
  const key = `${kind} ${type}`;
  if (!vocabularies.has(key)) vocabularies.set(key, readVocabulary(definitionOf(kind), type));
  return vocabularies.get(key)!;
}

/** A kind is the name of one of the schema's definitions, or empty for the root. */
function definitionOf(kind: string): Definition {
  return ROOT.definitions[kind] ?? ROOT;
}

function readVocabulary(definition: Definition, type: string): Vocabulary {
  const forType = (definition.allOf ?? []).filter((branch) => branch.if.properties?.['@type']?.enum?.includes(type));
  const parts = [definition, ...forType.map((branch) => branch.then)];
  const properties = parts.flatMap((part) => Object.entries(part.properties ?? {}));
  return {
    attributes: properties.filter(([key]) => key.startsWith('@')).map(([key]) => key.slice(1)),
    children: new Map(properties.flatMap(([key, { items }]) => (items ? [[key, items.$ref.split('/').at(-1)!]] : []))),
    closed: parts.some(({ propertyNames }) => propertyNames),
  };
}

/** Each element that the format reads, with the names that the schema knows in it. */
export const knownElements = perConfig(({ root }) => {
  const known = new Map<XmlElement, Vocabulary>();
  const visit = (element: XmlElement, kind: string) => {
    const typeSchema = definitionOf(kind).properties?.['@type'];
    const type = (typeSchema && element.attributes.type) ?? '';
    // The type decides what else an element may hold, so without a known one nothing in it can be judged.
    if (typeSchema && !(typeSchema.enum ?? RESOURCE_TYPES).includes(type)) return;
    const vocabulary = vocabularyOf(kind, type);
    known.set(element, vocabulary);
    for (const child of element.children) {
      const childKind = vocabulary.children.get(child.name);
      if (childKind !== undefined) visit(child, childKind);
    }
  };
  visit(root, '');
  return known;
});
