import { setPoints } from '../analysis/scale.js';
import type { Rule } from '../rule.js';

export const pointOrder: Rule = {
  code: 'point-order',
  severity: 'warning',
  summary: 'The points of a curve, or the trips of fair-share, are not in rising order.',
  *check(config) {
    for (const governor of config.governors) {
      if (governor.type !== 'curve' && governor.type !== 'fair-share') continue;
      const points = setPoints(governor);
      for (const [index, { element, attribute, value }] of points.entries()) {
        const before = points[index - 1];
        if (!before || value > before.value) continue;
        const outcome =
          value === before.value
            ? 'The cooling jumps at that reading.'
            : 'They are sorted before use, so the cooling does not follow the order of the file.';
        yield {
          at: element,
          message: `${attribute}="${value}" is not above the ${before.value} of the <${element.name}> before it. ${outcome}`,
          hint: 'List them from cool to hot, and look for a mistyped number.',
        };
      }
    }
  },
};
