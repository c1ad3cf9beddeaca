import type { FanSettings } from '../devices/fan-settings.js';
import type {
  ActionKind,
  DerivedKind,
  DeviceKind,
  Member,
  PowerOffKind,
  ProgramKind,
  ProgramSettings,
  StallKind,
  Unit,
} from '../devices/kind.js';
import type { Selector } from '../devices/location.js';
import type { Source } from '../text/source.js';
import type { XmlElement } from '../text/xml.js';

/** Every part of a config keeps the element it came from, and with it its line, column and raw attributes. */
export interface Declared {
  element: XmlElement;
}

export interface ResourceBase extends Declared {
  name: string;
  /** As it was written. */
  type: string;
  unit?: Unit;
  min?: number;
  max?: number;
  /** The shortest time between reads, in seconds. */
  interval?: number;
  /** A union does without it once it has failed for a while. */
  optional?: boolean;
  /** `restore`, `keep`, or a value to write. */
  onExit?: string;
}

/** A resource that stands for files of the machine. */
export type DeviceResource = ResourceBase & {
  role: 'device';
  kind: DeviceKind;
  selector: Selector;
  fan?: FanSettings;
  /** In seconds. */
  maxAge?: number;
};
export type ProgramResource = ResourceBase & ProgramSettings & { role: 'program'; kind: ProgramKind };
export type StallResource = ResourceBase & { role: 'stall'; kind: StallKind; fanName: string };
/** A resource whose reading comes from outside the engine. */
export type InputResource = DeviceResource | ProgramResource | StallResource;
/** A resource made of others. Only its kind knows its `settings`. */
export type DerivedResource = ResourceBase & {
  role: 'derived';
  kind: DerivedKind;
  members: Member[];
  settings: unknown;
};
export type ActionResource = ResourceBase & { role: 'action'; kind: ActionKind; settings: unknown };
export type HaltResource = ResourceBase & { role: 'power-off'; kind: PowerOffKind; delay: number };
export type UnknownResource = ResourceBase & { role: 'unknown' };

export type Resource = InputResource | DerivedResource | ActionResource | HaltResource | UnknownResource;

export interface Value extends Declared {
  resource: string;
  text: string;
}

/** One block of a control. `<levels>` gives several that share its element. */
export interface Mitigation extends Declared {
  level: number;
  /** In mW. */
  power?: number;
  values: Value[];
}

export interface Control extends Declared {
  name: string;
  mitigations: Mitigation[];
  /** In seconds: how long a lower vote must stand before the level falls, and how long each level then lasts. */
  hold?: number;
  fall?: number;
}

export interface Vote extends Declared {
  control: string;
  level: number;
}

export interface Threshold extends Declared {
  /** It has neither `trigger` nor `clear`. */
  isDefault: boolean;
  trigger: number;
  clear?: number;
  votes: Vote[];
}

export type LossPolicy = 'protect' | 'hold' | 'release';

/** It holds while the reading of `resource` is `is`, or fails. */
export interface Condition {
  resource: string;
  is: number;
}

interface WatcherBase extends Declared {
  sensor: string;
  /** It votes only while this holds. */
  when?: Condition;
  onLoss: LossPolicy;
  /** In seconds. */
  grace: number;
}

export interface Configuration extends WatcherBase {
  type: 'thresholds';
  thresholds: Threshold[];
}

export interface Actor extends Declared {
  control: string;
  weight: number;
  /** A resource that gives the actor's load in percent. */
  load?: string;
}

export interface Trip extends Declared {
  trigger: number;
  clear: number;
}

export interface CurvePoint extends Declared {
  at: number;
  level: number;
}

/** Without a `trigger` its sensor never climbs to it. With no `clear` either, it does not hold it. */
export interface Step extends Declared {
  level: number;
  trigger?: number;
  clear?: number;
}

/** `period` is in seconds. */
export type Governor = WatcherBase & { period: number; actors: Actor[] } & (
    | { type: 'adaptive'; /** Its `limit`. */ target: number }
    | { type: 'pid'; target: number; kp?: number; ki?: number; kd?: number }
    | {
        type: 'power-allocator';
        switchOn?: number;
        target: number;
        sustainablePower: number;
        kPo?: number;
        kPu?: number;
        kI?: number;
        kD?: number;
        integralCutoff?: number;
      }
    | { type: 'step-wise' | 'bang-bang'; trigger: number; clear: number }
    | { type: 'fair-share'; trips: Trip[] }
    | { type: 'stairs'; steps: Step[] }
    | { type: 'curve'; points: CurvePoint[]; hysteresis?: number; everyReading?: boolean }
  );

/** Anything that watches a sensor and votes. */
export type Watcher = Configuration | Governor;

export interface Config {
  source: Source;
  root: XmlElement;
  /** In file order, repeated names included. */
  resources: Resource[];
  controls: Control[];
  configurations: Configuration[];
  governors: Governor[];
  /** The ones that count: of two with one name, the first. */
  resourceByName: ReadonlyMap<string, Resource>;
  controlByName: ReadonlyMap<string, Control>;
}
