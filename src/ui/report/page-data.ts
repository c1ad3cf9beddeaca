/** What the report's script draws. Each value holds until the next time, and `null` is a failed read. */
export interface PageLine {
  label: string;
  /** 0 for the config, 1 for the one it is compared with. */
  side: number;
  times: number[];
  values: (number | null)[];
}

export interface PageChart {
  title: string;
  kind: 'sensor' | 'control';
  /** What follows a value, such as " °C". */
  suffix: string;
  lines: PageLine[];
  /** For each config, in rising order. */
  thresholds: number[][];
  /** The levels at which a control hands its outputs back. */
  autoLevels?: number[];
}

export interface PageData {
  duration: number;
  charts: PageChart[];
  /** Moments to mark in every chart. */
  marks: { t: number; label: string }[];
}
