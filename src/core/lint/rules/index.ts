import type { Rule, RuleInfo } from '../rule.js';
import { agelessFile } from './ageless-file.js';
import { clearAboveTrigger } from './clear-above-trigger.js';
import { crossedClears } from './crossed-clears.js';
import { cycle } from './cycle.js';
import { duplicateLevel } from './duplicate-level.js';
import { duplicateName } from './duplicate-name.js';
import { earlyHalt } from './early-halt.js';
import { fileForDirectory } from './file-for-directory.js';
import { haltComesFirst } from './halt-comes-first.js';
import { idleActor } from './idle-actor.js';
import { idleStartTime } from './idle-start-time.js';
import { ignoredInversion } from './ignored-inversion.js';
import { implausiblePower } from './implausible-power.js';
import { implausibleThreshold } from './implausible-threshold.js';
import { invalidNumber } from './invalid-number.js';
import { invalidValue } from './invalid-value.js';
import { loggedHalt } from './logged-halt.js';
import { minAboveMax } from './min-above-max.js';
import { missingPower } from './missing-power.js';
import { mixedUnits } from './mixed-units.js';
import { neverResets } from './never-resets.js';
import { neverRestored } from './never-restored.js';
import { neverStalls } from './never-stalls.js';
import { neverVotes } from './never-votes.js';
import { noDefault } from './no-default.js';
import { noEffect } from './no-effect.js';
import { noHysteresis } from './no-hysteresis.js';
import { octalNumber } from './octal-number.js';
import { overruledAuto } from './overruled-auto.js';
import { pointOrder } from './point-order.js';
import { readOnlyWrite } from './read-only-write.js';
import { relativePath } from './relative-path.js';
import { sharedOutput } from './shared-output.js';
import { sharedTachometer } from './shared-tachometer.js';
import { sleeplessDisk } from './sleepless-disk.js';
import { sometimesUnwatched } from './sometimes-unwatched.js';
import { stoppingDuty } from './stopping-duty.js';
import { switchOnAboveTarget } from './switch-on-above-target.js';
import { targetAboveHalt } from './target-above-halt.js';
import { tooComplex } from './too-complex.js';
import { unknownAttribute } from './unknown-attribute.js';
import { unknownControl } from './unknown-control.js';
import { unknownElement } from './unknown-element.js';
import { unknownLevel } from './unknown-level.js';
import { unknownResource } from './unknown-resource.js';
import { unknownSensor } from './unknown-sensor.js';
import { unknownType } from './unknown-type.js';
import { unreachableHalt } from './unreachable-halt.js';
import { unreadableSensor } from './unreadable-sensor.js';
import { unsafeExit } from './unsafe-exit.js';
import { unusedControl } from './unused-control.js';
import { unusedLevel } from './unused-level.js';
import { unusedResource } from './unused-resource.js';
import { valueUnit } from './value-unit.js';
import { weakerLevel } from './weaker-level.js';
import { weakerWhenHotter } from './weaker-when-hotter.js';

/** What the parser itself reports. */
export const PARSER_RULES: RuleInfo[] = [
  { code: 'xml-syntax', severity: 'error', stopsLoading: true, summary: 'The file is not well-formed XML.' },
  {
    code: 'schema',
    severity: 'error',
    stopsLoading: true,
    summary: 'A required attribute or path is missing or malformed, or an element is in the wrong place.',
  },
];

/** The rules that need only the file. */
export const RULES: Rule[] = [
  unknownSensor,
  unknownControl,
  cycle,
  tooComplex,
  unknownResource,
  unknownLevel,
  duplicateLevel,
  clearAboveTrigger,
  unknownType,
  duplicateName,
  invalidNumber,
  unreadableSensor,
  neverStalls,
  readOnlyWrite,
  minAboveMax,
  invalidValue,
  missingPower,
  switchOnAboveTarget,
  noEffect,
  weakerWhenHotter,
  weakerLevel,
  neverRestored,
  neverVotes,
  neverResets,
  noHysteresis,
  crossedClears,
  noDefault,
  earlyHalt,
  unreachableHalt,
  haltComesFirst,
  loggedHalt,
  unsafeExit,
  sharedOutput,
  overruledAuto,
  sharedTachometer,
  idleStartTime,
  ignoredInversion,
  stoppingDuty,
  sleeplessDisk,
  mixedUnits,
  implausibleThreshold,
  valueUnit,
  octalNumber,
  relativePath,
  agelessFile,
  fileForDirectory,
  unknownElement,
  unknownAttribute,
  idleActor,
  pointOrder,
  targetAboveHalt,
  implausiblePower,
  unusedResource,
  unusedControl,
  unusedLevel,
  sometimesUnwatched,
];

export function stopsLoading(code: string): boolean {
  return FATAL_CODES.has(code);
}

const FATAL_CODES = new Set([...PARSER_RULES, ...RULES].filter((rule) => rule.stopsLoading).map(({ code }) => code));
