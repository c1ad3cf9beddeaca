/** What both of thinkfan's syntaxes say. */
export interface ThinkfanConfig {
  sensors: SensorEntry[];
  fans: FanEntry[];
  /** For the fans that have none of their own. */
  levels: Level[];
}

/** A file, or with `indices` a directory in which a chip is looked for. */
export interface Place {
  line: number;
  /** For `nvml` a PCI address, and for `chip` libsensors' name. */
  path: string;
  name?: string;
  model?: string;
  indices?: number[];
}

export interface SensorEntry extends Place {
  source: 'file' | 'tpacpi' | 'nvml' | 'atasmart' | 'chip';
  /** The labels or channels of a `chip`. */
  ids?: string[];
  /** In °C, one for each reading. */
  corrections: number[];
  optional?: boolean;
}

export interface FanEntry extends Place {
  isThinkpad: boolean;
  levels?: Level[];
}

/** In °C. A limit that no reading reaches is Infinity: it never makes a sensor hot, and leaves it always cool. */
export interface Level {
  line: number;
  /** One for all fans, or one for each. */
  speeds: string[];
  /** With `perSensor`, one for each reading. Otherwise one, for the hottest. Absent where the file leaves them out. */
  lows?: number[];
  highs?: number[];
  perSensor: boolean;
}

export const THINKPAD_FAN = '/proc/acpi/ibm/fan';
export const THINKPAD_SENSORS = '/proc/acpi/ibm/thermal';
