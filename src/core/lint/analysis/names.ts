import { didYouMean } from '../../text/nearest.js';
import { perConfig } from './memo.js';

/** Each search goes through every candidate, so their number and length are limited to keep the time linear. */
const MAX_SEARCHES = 50;
const MAX_NAME_LENGTH = 100;
const MAX_LISTED = 8;

function suggester(candidates: string[]): (name: string) => string {
  const suggestions = new Map<string, string>();
  return (name) => {
    if (!suggestions.has(name) && suggestions.size < MAX_SEARCHES && name.length <= MAX_NAME_LENGTH) {
      suggestions.set(name, didYouMean(name, candidates));
    }
    return suggestions.get(name) ?? '';
  };
}

/** Each gives a function from a misspelt name to `Did you mean "x"? `, or to nothing. */
export const resourceSuggester = perConfig((config) => suggester([...config.resourceByName.keys()]));
export const controlSuggester = perConfig((config) => suggester([...config.controlByName.keys()]));

/** "a, b and c", or the first few and how many more. */
export function listOf(items: readonly (string | number)[], limit = MAX_LISTED): string {
  if (items.length > limit) return `${items.slice(0, limit).join(', ')} and ${items.length - limit} more`;
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;
}

export function quoted(names: readonly string[], limit?: number): string {
  return listOf(
    names.map((name) => `"${name}"`),
    limit,
  );
}
