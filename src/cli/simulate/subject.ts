import { closeSync, existsSync, openSync, readSync, statSync } from 'node:fs';
import { UserError } from '../../core/base/errors.js';
import { PLANT_ONLY, type SimulateFlags, READING_FLAGS, TRACE_ONLY } from './flags.js';

/** Where the readings come from. */
export interface Subject {
  kind: 'trace' | 'plant';
  name: string;
}

const SNIFFED_BYTES = 4096;

/** The argument is a trace, unless it is a plant's file or name. */
export async function subjectOf(argument: string | undefined, flags: SimulateFlags): Promise<Subject> {
  if (argument !== undefined && flags.plant !== undefined) {
    throw new UserError(`Give a trace or --plant, not both.`, {
      hint: `To take the plant's load from a trace, use --load ${argument}. A config goes after --config.`,
    });
  }
  const name = flags.plant ?? argument;
  if (name === undefined) {
    throw new UserError('There is nothing to simulate.', {
      hint: 'Name a trace, or - for standard input, or a model with --plant. See "thermanager simulate --help".',
    });
  }
  const kind = flags.plant !== undefined || (await isPlant(name)) ? 'plant' : 'trace';
  const notForPlant = flags.load === undefined ? [...TRACE_ONLY, ...READING_FLAGS] : TRACE_ONLY;
  const misplaced = (kind === 'plant' ? notForPlant : PLANT_ONLY).find((flag) => flags[flag] !== undefined);
  if (misplaced === undefined) return { kind, name };
  const hint = misplaced === 'interval' ? 'The time between the rows of a trace is --step.' : 'Leave it out.';
  throw new UserError(
    `--${misplaced} applies to a ${kind === 'plant' ? 'trace' : 'plant'}, and ${name} is a ${kind}.`,
    { hint },
  );
}

async function isPlant(name: string): Promise<boolean> {
  if (name === '-') return false;
  if (!existsSync(name)) {
    const { SHIPPED_PLANTS } = await import('../../core/sim/plant/shipped.js');
    return SHIPPED_PLANTS.has(name);
  }
  // The objects of a JSON Lines trace are flat, and a plant has lists.
  return /^\W*\{[^}]*"(nodes|links|sensors|sources)"\s*:\s*\[/.test(startOf(name).replaceAll('\0', ''));
}

/** The first bytes of an ordinary file. A pipe is left alone, since it can be read only once. */
export function startOf(file: string): string {
  try {
    if (!statSync(file).isFile()) return '';
    const descriptor = openSync(file, 'r');
    const buffer = Buffer.alloc(SNIFFED_BYTES);
    const length = readSync(descriptor, buffer);
    closeSync(descriptor);
    return buffer.toString('latin1', 0, length);
  } catch {
    // Whoever opens it next says why it cannot be read.
    return '';
  }
}
