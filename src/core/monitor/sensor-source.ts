import type { ProgramAccess } from '../config/program-trust.js';
import { fansBehind, isProgramSensor, isStallSensor } from '../config/resources.js';
import type { Config, DeviceResource, InputResource, ProgramResource, StallResource } from '../config/types.js';
import { ProgramInput } from '../daemon/inputs/program-input.js';
import { readLiveStatus } from '../daemon/live-status.js';
import { FileAge } from '../devices/file-age.js';
import { ASLEEP } from '../devices/gpu-sleep.js';
import { locate } from '../devices/locate.js';
import { faultFlagOf, interpretReading } from '../devices/reading.js';
import type { Reader } from '../discovery/reader.js';
import { hasCome } from '../base/time.js';
import { now, within } from '../system/time.js';

export interface LastRead {
  /** The file that it is read from, or the program. */
  device: string | null;
  /** It may be `ASLEEP`. */
  raw: number | null;
  problem: string | null;
}

/** Reads one input of a config for a command that only looks, no more often than the daemon would. */
export interface SensorSource {
  /** `t` is in seconds, and so is `patience`: how long a program is waited for before its last result is given. */
  read(t: number, patience: number): Promise<LastRead>;
  close?(): void;
}

export function sourceOf(
  config: Config,
  resource: InputResource,
  reader: Reader,
  programs: ProgramAccess,
): SensorSource {
  if (isProgramSensor(resource)) return programSource(resource, programs);
  return isStallSensor(resource) ? stallSource(config, resource, reader) : deviceSource(resource, reader);
}

function deviceSource(resource: DeviceResource, reader: Reader): SensorSource {
  const age = new FileAge();
  let latest: { read: LastRead; t: number } | undefined;
  return {
    async read(t) {
      if (!latest || latest.read.raw === ASLEEP || t - latest.t >= (resource.interval ?? 0)) {
        latest = { read: await readDevice(reader, resource, age), t };
      }
      return latest.read;
    },
  };
}

async function readDevice(reader: Reader, { selector, maxAge }: DeviceResource, age: FileAge): Promise<LastRead> {
  const { sysfs } = reader;
  const location = locate(sysfs, selector);
  if (location.state !== 'found') return { device: null, raw: null, problem: location.problem };
  const device = location.readPath;
  const failed = (problem: string) => ({ device, raw: null, problem });
  const staleness = maxAge && age.problem(await sysfs.modifiedAt?.(device), maxAge);
  if (staleness) return failed(staleness);
  // A link may hide that the file is a GPU's.
  const attempt = await reader.attempt(sysfs.realPath(device) ?? device);
  if (attempt.text === null) return attempt.isAsleep ? { device, raw: ASLEEP, problem: null } : failed(attempt.problem);
  const flagPath = faultFlagOf(sysfs, selector, location);
  const reading = interpretReading(selector, location, attempt.text, flagPath && (await reader.text(flagPath)));
  if (reading.value !== undefined) return { device, raw: reading.value, problem: null };
  return failed(reading.problem === 'fault flag' ? 'the chip flags a fault' : 'it holds no reading');
}

function programSource(resource: ProgramResource, { capture, refusal }: ProgramAccess): SensorSource {
  const device = resource.words[0] ?? null;
  if (!capture) return { read: () => Promise.resolve({ device, raw: null, problem: `it was not run: ${refusal}` }) };
  const input = new ProgramInput(capture, resource);
  return {
    async read(_, patience) {
      if (!input.isPending && hasCome(input.dueAt, now())) {
        await within(Math.min(patience, input.timeLimit) * 1000, input.read(now()));
      }
      input.giveUpIfLate(now());
      const hasFailed = Number.isNaN(input.value);
      return { device, raw: hasFailed ? null : input.value, problem: hasFailed ? input.explainLoss() : null };
    },
    close: () => input.close(),
  };
}

/** Only a daemon drives fans, so without one none is stalled. */
function stallSource(config: Config, resource: StallResource, { sysfs }: Reader): SensorSource {
  const fans = fansBehind(config, resource).map(({ name }) => name);
  return {
    read() {
      const outputs = readLiveStatus(sysfs)?.outputs ?? [];
      const isStalled = outputs.some(({ name, stalled }) => stalled && fans.includes(name));
      return Promise.resolve({ device: null, raw: Number(isStalled), problem: null });
    },
  };
}
