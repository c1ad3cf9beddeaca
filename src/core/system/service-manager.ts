/** systemd's notify protocol. */
export interface ServiceManager {
  notify(...assignments: string[]): void;
  /** The seconds within which it expects `WATCHDOG=1`, or Infinity. */
  watchdog: number;
}
