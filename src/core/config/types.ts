import type { Source } from './source.js';
import type { XmlElement } from './xml.js';

/** Every part of a config keeps the element it came from, and with it its line, column and raw attributes. */
export interface Declared {
  element: XmlElement;
}

export type Unit = 'C' | 'dC' | 'mC';

export interface ResourceBase extends Declared {
  name: string;
  unit?: Unit;
  min?: number;
  max?: number;
  /** The shortest time between reads, in seconds. */
  interval?: number;
  /** `restore`, `keep`, or a value to write. */
  onExit?: string;
}

export interface Member extends Declared {
  name: string;
  weight: number;
}

/** A resource that stands for a file of the machine. `device` is part of a real path that tells equals apart. */
export type DeviceResource = ResourceBase &
  (
    | { type: 'sysfs' | 'sysfs-ro' | 'msm-adc' | 'cpufreq' | 'devfreq'; path: string }
    | { type: 'tz'; path?: string; zone?: string; device?: string }
    | { type: 'hwmon' | 'pwm'; chip: string; channel?: string; label?: string; device?: string }
    | { type: 'cooling-device'; path?: string; coolingType?: string }
    | { type: 'powercap'; path: string; constraint: string }
  );

export type HaltResource = ResourceBase & { type: 'halt'; delay: number };
export type EchoResource = ResourceBase & { type: 'echo' };
export type IntentResource = ResourceBase & { type: 'intent'; action: string };
/** `timeout` is in seconds. */
export type ExecResource = ResourceBase & { type: 'exec'; args: string[]; timeout: number };

/** A resource made of others. An alias, a deadband and a smooth have one member: their target. */
export type DerivedResource = ResourceBase & { members: Member[] } & (
    | { type: 'alias' | 'union' }
    | { type: 'deadband'; size: number }
    | { type: 'linear'; offset: number }
    | { type: 'smooth'; time: number }
  );

export type UnknownResource = ResourceBase & { type: 'unknown'; declaredType: string };

/** What a write can end at, apart from a halt. */
export type OutputResource = DeviceResource | EchoResource | IntentResource | ExecResource;
export type Resource = OutputResource | HaltResource | DerivedResource | UnknownResource;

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

interface WatcherBase extends Declared {
  sensor: string;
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

/** `period` is in seconds. */
export type Governor = WatcherBase & { period: number; actors: Actor[] } & (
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
    | { type: 'curve'; points: CurvePoint[]; hysteresis?: number }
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
