import type { Place } from '../text/source.js';

export type Severity = 'error' | 'warning' | 'note';

export interface Finding extends Place {
  code: string;
  severity: Severity;
  /** What is wrong, and what will happen on the device. */
  message: string;
  /** The fix. */
  hint: string;
  /** Shared by the findings of one code that are one mistake, repeated. Default: the message. */
  mistake?: string;
  /** Where a finding that explains this one would be. Default: its own place. */
  causes?: Place[];
}
