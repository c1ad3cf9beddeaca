import { USUAL_DRIVER } from '../../devices/driver.js';
import { findSharedOutputs } from '../../engine/shared-outputs.js';
import { drivenControls } from '../analysis/controls.js';
import type { Rule } from '../rule.js';

export const overruledAuto: Rule = {
  code: 'overruled-auto',
  severity: 'warning',
  summary: 'One control leaves a fan to its firmware when it gets warm, and another can take it back at a lower speed.',
  *check(config) {
    const driven = new Set(drivenControls(config).map(({ name }) => name));
    for (const output of new Set(findSharedOutputs(config).values())) {
      const claims = [...output.claims].flatMap(([control, its]) =>
        driven.has(control) ? its.map((claim) => ({ control, ...claim })) : [],
      );
      const partSpeeds = claims.filter(({ isRaised, cooling }) => isRaised && cooling < USUAL_DRIVER.fullDuty);
      for (const { control, element, level, resource, isAuto } of claims) {
        const rival = isAuto && level > 0 && partSpeeds.find((claim) => claim.control !== control);
        if (!rival) continue;
        yield {
          at: element,
          message: `Level ${level} of "${control}" leaves "${resource.name}" to its firmware, but the ${rival.value} of level ${rival.level} of "${rival.control}" takes it back, even if the firmware was running it faster.`,
          hint: 'Write a speed at this level. Of two speeds, the higher stands.',
          mistake: `${control} ${resource.name}`,
        };
      }
    }
  },
};
