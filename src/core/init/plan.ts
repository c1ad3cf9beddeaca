import { UNIT_NAMES } from '../config/units.js';
import { cpusName } from '../discovery/frequency.js';
import type { Machine } from '../discovery/machine.js';
import type { Reader } from '../discovery/reader.js';
import { groupBy } from '../base/group-by.js';
import { CAP_LEVELS, type CapSearch, coolingControl, cpufreqControls, gpuControls } from './caps.js';
import { caseCurves } from './case-heat.js';
import { fanCooling } from './fan-cooling.js';
import { findFans } from './fans.js';
import { type ChangedOutput, indexChanges } from './first-settings.js';
import { missingDriverHints } from './hints.js';
import { describeLeftOut, unwatchedSensors } from './left-out.js';
import { type Cooling, type HeatSource, type PlannedControl, Remarks } from './parts.js';
import { processorProtection, type Protection, protectionOf } from './protection.js';
import { type FoundSensor, gpuZoneSensors, isInsideProcessor, processorSensors } from './sensors.js';

export interface Plan {
  /** Each has a control and a governor. */
  coolings: Cooling[];
  /** What the config leaves out, with an entry for each reason. */
  leftOut: string[];
  /** What depends on the moment, and what to do about missing drivers. */
  notes: string[];
}

/** A processor that protects itself may touch its limit for a moment without being capped. */
const BACKSTOP_SMOOTHING = '2s';
/** Each takes a line. Beyond this many, a mere backstop is not worth them if a cooling device can be one. */
const MOST_BACKSTOP_POLICIES = 16;

/** Old kernels mix units, and only readings of one unit can be compared. */
function sourcesOf(name: string, sensors: FoundSensor[]): HeatSource[] {
  return [...groupBy(sensors, ({ unit }) => unit)].map(([unit, alike]) => {
    const guess = `A guess from the readings: this kernel reports ${UNIT_NAMES[unit]}. Check it before you rely on it.`;
    return { name, sensors: alike, comment: unit === 'mC' ? undefined : guess };
  });
}

function capCooling(controls: PlannedControl[], topLevel: number, sources: HeatSource[], protection: Protection) {
  const { by, slowedAt, limit } = protection;
  const comment = {
    itself:
      'It slows itself down when it must, so this is only a backstop, and a guard for a lost sensor. ' +
      'Lower the limit for a cooler machine.',
    kernel: `The kernel slows it down from ${slowedAt} °C, so this is only a backstop.`,
    nothing: 'Nothing else seems to slow it down when it is hot.',
  }[by];
  const smoothing = by === 'itself' ? BACKSTOP_SMOOTHING : undefined;
  return { controls, topLevel, governors: sources.map((source) => ({ comment, source, smoothing, limit })) };
}

function leaveFrequency({ cpufreq }: Machine, reason: string, remarks: Remarks): void {
  const cpus = cpufreq.flatMap((policy) => policy.cpus).sort((a, b) => a - b);
  if (cpus.length > 0) remarks.leftOut.push({ name: `the frequency of ${cpusName(cpus)}`, reason });
}

function processorCap(search: CapSearch, sources: HeatSource[], protection: Protection, remarks: Remarks): Cooling {
  const device = coolingControl(search);
  const prefersDevice = device && protection.by === 'itself' && search.machine.cpufreq.length > MOST_BACKSTOP_POLICIES;
  if (prefersDevice) leaveFrequency(search.machine, 'one cooling device does as a backstop', remarks);
  const controls = prefersDevice ? [] : cpufreqControls(search, remarks);
  return device && controls.length === 0
    ? capCooling([device.control], device.levels, sources, protection)
    : capCooling(controls, CAP_LEVELS, sources, protection);
}

function standInNote(sensors: FoundSensor[]): string {
  const names = [...new Set(sensors.map(({ title }) => title.replace(':', ' ')))].join(', ');
  return (
    `No sensor is known to be inside the processor, so the config goes by ${names}, which may read far less. ` +
    'On a PC, load the module coretemp or k10temp, and run init again.'
  );
}

async function processorCoolings(reader: Reader, search: CapSearch, remarks: Remarks): Promise<Cooling[]> {
  const { sysfs, machine, changedAt } = search;
  const sensors = processorSensors(sysfs, machine);
  const celsius = Math.max(0, ...sensors.map((sensor) => sensor.celsius));
  const seesProcessor = sensors.every(isInsideProcessor);
  const fans = await findFans({ reader, machine, changedAt, celsius, seesProcessor }, remarks);
  if (sensors.length === 0) {
    const reason = 'no usable sensor gives the temperature of the CPU';
    for (const { chip, channel } of fans) remarks.leftOut.push({ owner: chip.name!, name: channel, reason });
    leaveFrequency(machine, reason, remarks);
    return [];
  }

  if (!seesProcessor) remarks.notes.add(standInNote(sensors));
  const sources = sourcesOf('cpu', sensors);
  const protection = processorProtection(machine, sensors);
  if (fans.length === 0) return [processorCap(search, sources, protection, remarks)];
  const byFans = fanCooling(fans, sources, protection, caseCurves(sysfs, machine, remarks));
  if (protection.by !== 'itself') return [byFans, processorCap(search, sources, protection, remarks)];
  leaveFrequency(machine, 'the processor slows itself down at its limit', remarks);
  return [byFans];
}

function gpuCoolings(search: CapSearch, remarks: Remarks): Cooling[] {
  const controls = gpuControls(search, remarks);
  const sensors = gpuZoneSensors(search.sysfs, search.machine);
  if (sensors.length > 0) return [capCooling(controls, CAP_LEVELS, sourcesOf('gpu', sensors), protectionOf(sensors))];
  if (controls.length > 0) remarks.leftOut.push({ name: "the GPU's frequency", reason: 'no sensor goes with it' });
  return [];
}

/** Pairs what can be controlled with the temperatures that it has a bearing on. */
export async function planConfig(
  reader: Reader,
  machine: Machine,
  changed: readonly ChangedOutput[] = [],
): Promise<Plan> {
  const { sysfs } = reader;
  const remarks = new Remarks();
  const search = { sysfs, machine, changedAt: indexChanges(sysfs, changed) };
  const coolings = [...(await processorCoolings(reader, search, remarks)), ...gpuCoolings(search, remarks)].filter(
    ({ controls }) => controls.length > 0,
  );
  const watched = coolings.flatMap(({ governors }) => governors.flatMap(({ source }) => source.sensors));
  const unwatched = coolings.length > 0 ? unwatchedSensors(machine, watched) : [];
  return {
    coolings,
    leftOut: describeLeftOut([...remarks.leftOut, ...unwatched]),
    notes: [...remarks.notes, ...missingDriverHints(sysfs, machine)],
  };
}
