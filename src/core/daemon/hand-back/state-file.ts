import type { DeviceIdentity } from '../../devices/device-tracker.js';
import type { Selector } from '../../devices/location.js';
import type { FoundSetting } from '../../devices/output-rules.js';
import { causeOf, orUndefined } from '../../errors.js';
import type { StateDirectory } from '../../system/state-directory.js';

export const STATE_FILE = 'state.json';
const SET_ASIDE = 'state.json.unreadable';
const VERSION = 1;

/** All that is needed to hand one output back, without the config. */
export interface Original {
  name: string;
  selector: Selector;
  identity?: DeviceIdentity;
  found: FoundSetting;
  /** `restore`, `keep`, or a value to write. */
  onExit: string;
  /** What level 0 writes to it. */
  idleValues: string[];
}

export interface State {
  /** The daemon has asked for a power-off, so the cooling must stay. */
  halting: boolean;
  originals: Original[];
}

export function loadState(directory: StateDirectory): State & { problem?: string } {
  const nothing = { halting: false, originals: [] };
  try {
    const text = directory.read(STATE_FILE);
    return text === undefined ? nothing : parseState(text);
  } catch (error) {
    return { ...nothing, problem: `The state file ${directory.path}/${STATE_FILE} cannot be used: ${causeOf(error)}.` };
  }
}

/** Moves a state file that cannot be used out of the way, and says where it went. */
export function setStateAside(directory: StateDirectory): string {
  try {
    directory.rename(STATE_FILE, SET_ASIDE);
    return `It is kept as ${SET_ASIDE}.`;
  } catch (error) {
    return `It cannot be moved: ${causeOf(error)}.`;
  }
}

export function saveState(directory: StateDirectory, { halting, originals }: State): void {
  if (originals.length === 0 && !halting) directory.remove(STATE_FILE);
  else directory.write(STATE_FILE, `${JSON.stringify({ version: VERSION, halting, originals }, null, 2)}\n`);
}

function parseState(text: string): State {
  const { version, halting, originals } = (orUndefined((): unknown => JSON.parse(text)) ?? {}) as Untrusted;
  if (typeof version === 'number' && version > VERSION)
    throw new Error(`a newer release wrote it (version ${version})`);
  if (version !== VERSION || !Array.isArray(originals) || !originals.every(isOriginal))
    throw new Error('it is damaged');
  return { halting: halting === true, originals };
}

type Untrusted = Record<string, unknown>;

function isOriginal(entry: unknown): entry is Original {
  const { name, selector, found, onExit, idleValues } = (entry ?? {}) as Untrusted;
  if (!isRecord(selector) || !isRecord(found) || !Array.isArray(idleValues)) return false;
  const texts: unknown[] = [name, onExit, selector.type, found.value ?? '', ...Object.values(selector)];
  return [...texts, ...(idleValues as unknown[])].every(isText) && typeof (found.mode ?? 0) === 'number';
}

const isRecord = (value: unknown): value is Untrusted => typeof value === 'object' && value !== null;
const isText = (value: unknown) => typeof value === 'string';
