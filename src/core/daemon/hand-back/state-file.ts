import type { DeviceIdentity } from '../../devices/device-identity.js';
import type { Command } from '../../devices/kind.js';
import { kindNamed } from '../../devices/kinds/index.js';
import type { Selector } from '../../devices/location.js';
import type { FoundSetting } from '../../devices/output-rules.js';
import type { EngineMemory, RememberedVote, RememberedVoter } from '../../engine/memory.js';
import { causeOf, orUndefined } from '../../base/errors.js';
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

/** Which device a selector stood for. */
export interface DeviceRecord {
  selector: Selector;
  identity: DeviceIdentity;
}

/** A fan whose tachometer has been seen to work, or that has stalled. `file` is the real path of its duty. */
export interface FanRecord {
  file: string;
  chip?: string;
  tachometer: string;
  isStalled: boolean;
}

/** How to hand back what a user's program has set. */
export interface ProgramRecord {
  name: string;
  value: string;
  command: Command;
}

/** Fields may be added to this within a version, as long as a file without them still means the same. */
export interface State {
  /** The kernel's name for the boot that wrote it. */
  boot?: string;
  /** The daemon has asked for a power-off, so the cooling must stay. */
  halting: boolean;
  originals: Original[];
  programs: ProgramRecord[];
  engine?: EngineMemory;
  /** These two count only beside `engine`. */
  devices?: DeviceRecord[];
  fans?: FanRecord[];
}

export function loadState(directory: StateDirectory): State & { problem?: string } {
  const nothing = { halting: false, originals: [], programs: [] };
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

export function isEmpty({ halting, originals, programs, engine }: State): boolean {
  return !halting && originals.length === 0 && programs.length === 0 && engine === undefined;
}

/** Nothing where there is no need for a file. */
export function formatState(state: State): string | undefined {
  return isEmpty(state) ? undefined : `${JSON.stringify({ version: VERSION, ...state }, null, 2)}\n`;
}

function parseState(text: string): State {
  const {
    version,
    boot,
    halting,
    originals,
    programs = [],
    devices,
    fans,
    engine,
  } = (orUndefined((): unknown => JSON.parse(text)) ?? {}) as Untrusted;
  if (typeof version === 'number' && version > VERSION)
    throw new Error(`a newer release wrote it (version ${version})`);
  if (version !== VERSION || !isListOf(originals, isOriginal) || !isListOf(programs, isProgram))
    throw new Error('it is damaged');
  return {
    boot: isText(boot) ? boot : undefined,
    halting: halting === true,
    originals,
    programs,
    engine: isMemory(engine) ? engine : undefined,
    devices: isMemory(engine) && isListOf(devices, isDeviceRecord) ? devices : undefined,
    fans: isMemory(engine) && isListOf(fans, isFanRecord) ? fans : undefined,
  };
}

type Untrusted = Record<string, unknown>;

function isOriginal(entry: unknown): entry is Original {
  const { name, selector, identity = {}, found, onExit, idleValues } = (entry ?? {}) as Untrusted;
  if (!isRecord(selector) || !isRecord(identity) || !isRecord(found) || !Array.isArray(idleValues)) return false;
  if (kindNamed(String(selector.type))?.role !== 'device') return false;
  const texts: unknown[] = [
    name,
    onExit,
    selector.type,
    found.value ?? '',
    ...Object.values(selector),
    ...Object.values(identity),
    ...Object.values(isRecord(found.beside) ? found.beside : {}),
  ];
  return [...texts, ...(idleValues as unknown[])].every(isText) && typeof (found.mode ?? 0) === 'number';
}

function isDeviceRecord(entry: unknown): entry is DeviceRecord {
  const { selector, identity } = (entry ?? {}) as Untrusted;
  return [selector, identity].every((part) => isRecord(part) && Object.values(part).every(isText));
}

function isFanRecord(entry: unknown): entry is FanRecord {
  return isRecord(entry) && isText(entry.file) && isText(entry.tachometer) && typeof entry.isStalled === 'boolean';
}

function isProgram(entry: unknown): entry is ProgramRecord {
  const { name, value, command } = (entry ?? {}) as Untrusted;
  return (
    isText(name) && isText(value) && isRecord(command) && isListOf(command.words, isText) && isNumber(command.timeLimit)
  );
}

function isMemory(memory: unknown): memory is EngineMemory {
  const { voters, readings, working, levels = {} } = (memory ?? {}) as Untrusted;
  const isVote = (vote: unknown): vote is RememberedVote =>
    isRecord(vote) && isNumber(vote.level) && isNumber(vote.byReading ?? 0);
  const isVoter = (voter: unknown): voter is RememberedVoter =>
    isRecord(voter) &&
    isNumber(voter.trigger ?? 0) &&
    isNumber(voter.doubtedTrigger ?? 0) &&
    isListOf(voter.votes, isVote) &&
    isListOf(voter.gaps ?? [], isText);
  return (
    isListOf(voters, isVoter) &&
    isListOf(working, isText) &&
    [readings, levels].every((numbers) => isRecord(numbers) && Object.values(numbers).every(isNumber))
  );
}

function isListOf<T>(list: unknown, isItem: (item: unknown) => item is T): list is T[] {
  return Array.isArray(list) && list.every(isItem);
}

const isNumber = (value: unknown) => typeof value === 'number';
const isRecord = (value: unknown): value is Untrusted => typeof value === 'object' && value !== null;
const isText = (value: unknown) => typeof value === 'string';
