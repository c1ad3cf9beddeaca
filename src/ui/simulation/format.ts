import { basename } from 'node:path';
import { PER_DEGREE } from '../../core/config/units.js';
import type { Unit } from '../../core/devices/kind.js';
import type { Run } from '../../core/sim/observe/recorder.js';

export function formatShare(seconds: number, duration: number): string {
  const percent = duration > 0 ? (100 * seconds) / duration : 0;
  return percent > 0 && percent < 1 ? '<1%' : `${Math.round(percent)}%`;
}

/** In °C to a tenth where the unit is known, and otherwise as it was read. */
export function formatDegrees(reading: number | null, unit: Unit | null | undefined): string {
  if (reading === null) return '-';
  return unit ? `${(reading / PER_DEGREE[unit]).toFixed(1)} °C` : String(Number(reading.toFixed(1)));
}

/** The shortest names that tell the configs apart. */
export function runNames(runs: readonly Run[]): string[] {
  const files = runs.map(({ config }) => config.source.file);
  const names = files.map((file) => basename(file));
  return new Set(names).size === names.length ? names : files;
}

/** The levels at which a control hands its outputs back. */
export function autoLevelsIn({ summary: { controls } }: Run, control: string): number[] {
  return Object.hasOwn(controls, control) ? (controls[control]!.autoLevels ?? []) : [];
}
