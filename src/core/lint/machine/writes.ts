import type { Config, Value } from '../../config/types.js';
import { drivenControls } from '../analysis/controls.js';
import { outputsOf } from '../analysis/graph.js';
import { exitValue, plainInteger } from '../analysis/outputs.js';
import type { Limits } from './limits.js';
import type { Survey } from './survey.js';

/** A number on its way to a device that has limits. */
export interface LimitedWrite extends Value {
  number: number;
  /** The resource at which it ends. */
  output: string;
  /** 0 for what is written on exit. */
  level: number;
  limits: Limits;
}

export function* limitedWrites(config: Config, { probes }: Survey): Iterable<LimitedWrite> {
  const limitsOf = new Map(probes.flatMap(({ resource, limits }) => (limits ? [[resource.name, limits]] : [])));
  const blocks = drivenControls(config).flatMap(({ mitigations }) => mitigations);
  for (const { level, values } of [...blocks, { level: 0, values: config.resources.flatMap(exitValue) }]) {
    for (const value of values) {
      const number = plainInteger(value.text);
      // No device takes anything else, which is reported without one.
      if (!(number >= 0)) continue;
      for (const { name } of outputsOf(config, value.resource)) {
        const limits = limitsOf.get(name);
        if (limits) yield { ...value, number, output: name, level, limits };
      }
    }
  }
}
