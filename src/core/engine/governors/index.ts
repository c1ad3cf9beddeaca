import type { Config, Governor } from '../../config/types.js';
import type { ControlState } from '../control.js';
import type { Policy } from '../policy.js';
import type { SensorGraph } from '../sensors.js';
import { resolveActors } from './actor.js';
import { Adaptive } from './adaptive/adaptive.js';
import { BangBang } from './bang-bang.js';
import { Curve } from './curve.js';
import { FairShare } from './fair-share.js';
import { drivesOnlyFans } from './fans.js';
import { FAN_STYLE, Pid, THROTTLE_STYLE } from './pid.js';
import { PowerAllocator } from './power-allocator.js';
import { Stairs } from './stairs.js';
import { StepWise } from './step-wise.js';

export interface GovernorContext {
  config: Config;
  controlByName: ReadonlyMap<string, ControlState>;
  sensors: SensorGraph;
  /** How many of its sensor's units make one °C. */
  perDegree: number;
}

export function createGovernor(governor: Governor, context: GovernorContext): Policy {
  const { config, controlByName, sensors, perDegree } = context;
  const actors = resolveActors(governor.actors, controlByName);
  switch (governor.type) {
    case 'adaptive':
      return new Adaptive(governor, actors, perDegree, config);
    case 'pid':
      return new Pid(governor, actors, perDegree, drivesOnlyFans(config, governor) ? FAN_STYLE : THROTTLE_STYLE);
    case 'curve':
      return new Curve(governor, actors, perDegree);
    case 'stairs':
      return new Stairs(governor, actors);
    case 'step-wise':
      return new StepWise({ ...governor, type: governor.type }, actors);
    case 'bang-bang':
      return new BangBang({ ...governor, type: governor.type }, actors);
    case 'fair-share':
      return new FairShare(governor, actors);
    case 'power-allocator': {
      const loads = actors.map(({ actor }) => (actor.load === undefined ? undefined : sensors.add(actor.load)));
      return new PowerAllocator(governor, actors, perDegree, loads);
    }
  }
}
