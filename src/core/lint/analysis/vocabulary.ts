import schema from '../../../../schema/config.schema.json' with { type: 'json' };
import { RESOURCE_TYPES } from '../../config/resources.js';
import type { XmlElement } from '../../config/xml.js';

/** The parts of JSON Schema in which the config's schema names attributes and child elements. */
interface Definition {
  properties?: Record<string, { items?: { $ref: string }; enum?: string[] }>;
  propertyNames?: unknown;
  allOf?: { if: Definition; then: Definition }[];
}

/** What the format reads in one element. */
export interface Vocabulary {
  attributes: string[];
  children: Map<string, Definition>;
  /** The schema refuses any other child, so none is silently ignored. */
  closed: boolean;
}

const ROOT = schema as unknown as Definition & { definitions: Record<string, Definition> };

function vocabularyOf(definition: Definition, { attributes }: XmlElement): Vocabulary {
  const forType = (definition.allOf ?? []).filter((branch) =>
    branch.if.properties?.['@type']?.enum?.includes(attributes.type ?? ''),
  );
  const parts = [definition, ...forType.map((branch) => branch.then)];
  const properties = parts.flatMap((part) => Object.entries(part.properties ?? {}));
  return {
    attributes: properties.filter(([key]) => key.startsWith('@')).map(([key]) => key.slice(1)),
    children: new Map(
      properties.flatMap(([key, { items }]) =>
        items ? [[key, ROOT.definitions[items.$ref.split('/').at(-1)!]!]] : [],
      ),
    ),
    closed: parts.some(({ propertyNames }) => propertyNames),
  };
}

/** The type decides what else an element may hold, so without a known one nothing in it can be judged. */
function hasUnknownType({ properties }: Definition, { attributes }: XmlElement): boolean {
  const type = properties?.['@type'];
  return type !== undefined && !(type.enum ?? RESOURCE_TYPES).includes(attributes.type ?? '');
}

/** Each element that the format reads, with the names that the schema knows in it. */
export function* knownElements(element: XmlElement, definition: Definition = ROOT): Iterable<[XmlElement, Vocabulary]> {
  if (hasUnknownType(definition, element)) return;
  const vocabulary = vocabularyOf(definition, element);
  yield [element, vocabulary];
  for (const child of element.children) {
    const known = vocabulary.children.get(child.name);
    if (known) yield* knownElements(child, known);
  }
}
