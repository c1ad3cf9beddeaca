import type { Config, Value } from '../../config/types.js';
import { firstOfEach } from '../../base/group-by.js';
import { drivenControls } from '../analysis/controls.js';
import { outputsOf } from '../analysis/graph.js';
import { perName } from '../analysis/memo.js';
import { exitValue, plainInteger } from '../analysis/outputs.js';
import type { QuantityLimits } from './limits.js';
import type { Survey } from './survey.js';

/** A number on its way to a device that has limits. */
export interface LimitedWrite extends Value {
  number: number;
  /** The resource at which it ends. */
  output: string;
  /** 0 for what is written on exit. */
  level: number;
  limits: QuantityLimits;
}

export function* limitedWrites(config: Config, { probes }: Survey): Iterable<LimitedWrite> {
  const limitsOf = new Map(probes.flatMap(({ resource, limits }) => (limits ? [[resource.name, limits]] : [])));
  // The CPUs of a cluster are alike, and one speaks for all.
  const unlikeOutputs = perName((_config, name) => {
    const limited = outputsOf(config, name).flatMap(({ name: output }) => {
      const limits = limitsOf.get(output);
      return limits ? [{ output, limits }] : [];
    });
    return firstOfEach(limited, ({ limits }) => JSON.stringify({ ...limits, quantity: limits.quantity.name }));
  });
  const blocks = drivenControls(config).flatMap(({ mitigations }) => mitigations);
  for (const { level, values } of [...blocks, { level: 0, values: config.resources.flatMap(exitValue) }]) {
    for (const value of values) {
      const number = plainInteger(value.text);
      // No device takes anything else, which is reported without one.
      if (!(number >= 0)) continue;
      for (const target of unlikeOutputs(config, value.resource)) yield { ...value, ...target, number, level };
    }
  }
}
