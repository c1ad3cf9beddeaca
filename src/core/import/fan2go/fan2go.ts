import { driverNamed } from '../../devices/drivers/index.js';
import { smooth } from '../../devices/kinds/smooth.js';
import { didYouMean } from '../../text/nearest.js';
import { MIN_INTERVAL_MS, parseDuration } from '../../text/numbers.js';
import type { Devices } from '../devices.js';
import { type Draft, quoted } from '../draft.js';
import { addFan, type Fan, FULL_DUTY, takeManualMode } from '../fans.js';
import { addSensor } from '../sensors.js';
import { type Fields, parseYaml, type Value } from '../yaml.js';
import { addControl, type BoundTerm } from './control.js';
import { Curves, type Term } from './curves.js';
import { dutiesOf, readPwmMap, type Scaling } from './duties.js';
import { Hardware, type SensorFields } from './hardware.js';

const CARRIED = 'fans sensors curves tempSensorPollingRate tempRollingWindowSize';
const FAN_KEYS =
  'id hwmon nvidia file cmd curve neverStop minPwm startPwm maxPwm pwmMap useUnscaledCurveValues controlAlgorithm controlLoop controlMode sanityCheck pwmSetDelay setPwmToGetPwmMap';
/** Settings of fan2go's own workings, and what takes their place. */
const NOT_CARRIED = {
  dbPath: 'What fan2go has measured is not read.',
  statistics: '"thermanager run" has flags that serve Prometheus.',
  api: '"thermanager status" shows the state.',
  profiling: '',
  analysis: '"thermanager calibrate" measures fans.',
  runFanInitializationInParallel: '"thermanager calibrate" measures fans.',
  maxRpmDiffForSettledFan: '"thermanager calibrate" measures fans.',
  fanResponseDelay: '"thermanager calibrate" measures fans.',
  rpmPollingRate: 'Tachometers are read every 1 to 2 s.',
  rpmRollingWindowSize: 'Tachometers are not averaged.',
  controllerAdjustmentTickRate: 'Curves are followed every second.',
  fanController: 'Curves are followed every second.',
};
/** In seconds, and in readings. */
const DEFAULT_AVERAGE = { pollingRate: 0.2, window: 10 };
/** For a fan whose lowest duty only fan2go's database knows: a share of full speed that turns most fans. */
const CAUTIOUS_MINIMUM = 0.31;
const MOST_VOTERS = 1024;

type FanFields = Fields<typeof FAN_KEYS>;

export function importFan2go(text: string, draft: Draft, devices: Devices): void {
  const root = parseYaml(text, draft);
  const fields = root.fields(`${CARRIED} ${Object.keys(NOT_CARRIED).join(' ')}`) as Record<string, Value | undefined>;
  for (const [key, instead] of Object.entries(NOT_CARRIED)) {
    const line = root.entries().find((entry) => entry.key.toLowerCase() === key.toLowerCase())?.line;
    if (line !== undefined) draft.note(line, `${key} is left out. ${instead}`.trim());
  }
  new Fan2go(draft, devices, fields).translate();
}

class Fan2go {
  private readonly hardware: Hardware;
  private readonly sensors: Map<string, SensorFields>;
  private readonly sensorNames = new Map<string, string>();
  private readonly driven = new Set<string>();
  private voters = 0;

  constructor(
    private readonly draft: Draft,
    private readonly devices: Devices,
    private readonly settings: Fields<typeof CARRIED>,
  ) {
    this.hardware = new Hardware(draft, devices);
    this.sensors = this.byId(settings.sensors, (entry) => entry.fields('id hwmon nvidia file cmd disk'));
  }

  translate(): void {
    const { draft, settings } = this;
    const curvesById = this.byId(settings.curves, (entry) => entry.fields('id linear staircase pid function'));
    const curves = new Curves(draft, curvesById);
    for (const [id, fan] of this.byId(settings.fans, (entry) => entry.fields(FAN_KEYS))) {
      if (!fan.curve) throw draft.refusal(fan.id!.line, `The fan ${quoted(id)} needs a curve.`);
      if ([fan.hwmon, fan.nvidia, fan.file, fan.cmd].filter(Boolean).length !== 1)
        throw draft.refusal(fan.id!.line, `The fan ${quoted(id)} needs one of hwmon, nvidia, file and cmd.`);
      if (fan.nvidia)
        draft.note(fan.id!.line, `The fan ${quoted(id)} is left out, and to NVIDIA's driver: no file sets its speed.`);
      else
        this.addFan(
          id,
          fan,
          curves.termsOf(fan.curve).map((term) => this.bind(term)),
        );
    }
    if (this.driven.size === 0) throw draft.refusal(settings.fans?.line ?? 1, 'There is no fan that can be driven.');
    for (const [id, fields] of curvesById)
      if (!curves.isUsed(id))
        draft.note(fields.id!.line, `No fan here follows the curve ${quoted(id)}, so it is left out.`);
    for (const [id, fields] of this.sensors)
      if (!this.sensorNames.has(id))
        draft.note(fields.id!.line, `No fan here depends on the sensor ${quoted(id)}, so it is left out.`);
  }

  private byId<Entry extends { id?: Value }>(list: Value | undefined, read: (entry: Value) => Entry) {
    const entries = new Map<string, Entry>();
    for (const entry of list?.list() ?? []) {
      const fields = read(entry);
      const id = fields.id?.text();
      if (id === undefined) throw entry.missing('an id');
      if (entries.has(id)) throw this.draft.refusal(entry.line, `The id ${quoted(id)} is used twice in ${entry.name}.`);
      entries.set(id, fields);
    }
    return entries;
  }

  /** Declares the sensor of a term. fan2go averages the readings for every curve but a pid. */
  private bind(term: Term): BoundTerm {
    const { draft, sensors, sensorNames, settings } = this;
    const id = term.sensor.text();
    const fields = sensors.get(id);
    if (!fields)
      throw draft.refusal(
        term.sensor.line,
        `There is no sensor ${quoted(id)}. ${didYouMean(id, sensors.keys())}`.trim(),
      );
    if (!sensorNames.has(id)) sensorNames.set(id, addSensor(draft, { ...this.hardware.sensor(fields), name: id }));
    const resource = sensorNames.get(id)!;

    const rate = settings.tempSensorPollingRate;
    const period = rate ? parseDuration(rate.text()) : DEFAULT_AVERAGE.pollingRate;
    if (period === undefined) throw rate!.wrong('a duration such as 200ms');
    const window = settings.tempRollingWindowSize?.integer(1) ?? DEFAULT_AVERAGE.window;
    const milliseconds = Math.round(period * window * 1000);
    if (term.shape === 'pid' || window === 1 || milliseconds < MIN_INTERVAL_MS) return { ...term, resource };
    const time = `${milliseconds / 1000}s`;
    return { ...term, resource: draft.resource(`${resource}-average`, { type: smooth.type }, { resource, time }) };
  }

  private addFan(id: string, fields: FanFields, terms: BoundTerm[]): void {
    const { draft, hardware } = this;
    const { line } = fields.id!;
    draft.limit(line, (this.voters += terms.length), 'curves behind all the fans', MOST_VOTERS);
    const found = fields.cmd
      ? undefined
      : fields.hwmon
        ? hardware.chipFan(fields.hwmon)
        : hardware.fileFan(fields.file!);
    const { fullDuty } = driverNamed(found?.selector.chip);
    const start = fields.startPwm?.integer(0, FULL_DUTY);
    const duties = dutiesOf(this.scalingOf(id, fields, fullDuty, start)).map((duty) => Math.min(duty, fullDuty));
    const onExit = duties.at(-1)!;
    const fan: Fan = found
      ? addFan(draft, line, this.devices, { ...found, name: id }, { tach: found.tach, start, onExit })
      : hardware.addProgramFan(id, fields.cmd!, onExit);

    const output = found ? JSON.stringify(found.selector) : fan.name;
    if (this.driven.has(output))
      throw draft.refusal(line, `The fan ${quoted(id)} has the same output as one before it.`);
    this.driven.add(output);
    this.noteDifferences(fields, found !== undefined);
    takeManualMode(draft, fan, terms[0]!.resource);
    addControl(draft, fan.name, quoted(fields.curve!.text()), duties, terms);
  }

  private scalingOf(id: string, fields: FanFields, fullDuty: number, start: number | undefined): Scaling {
    const { draft } = this;
    const map = fields.pwmMap && readPwmMap(fields.pwmMap);
    const top = map ? FULL_DUTY : fullDuty;
    const maxPwm = fields.maxPwm?.integer(0, FULL_DUTY) ?? top;
    const [neverStop, isUnscaled] = [fields.neverStop?.flag() ?? false, fields.useUnscaledCurveValues?.flag() ?? false];
    // An unscaled value below the minimum stops the fan, so there a low minimum is the safe one.
    const cautious =
      fields.hwmon && (neverStop || !isUnscaled) ? Math.min(start ?? Math.round(top * CAUTIOUS_MINIMUM), maxPwm) : 0;
    const minPwm = fields.minPwm?.integer(0, FULL_DUTY) ?? cautious;
    if (minPwm > maxPwm) throw draft.refusal(fields.minPwm!.line, `minPwm ${minPwm} is above maxPwm ${maxPwm}.`);
    const assumed = [...(fields.minPwm ? [] : [`minPwm ${minPwm}`]), ...(fields.maxPwm ? [] : [`maxPwm ${maxPwm}`])];
    if (fields.hwmon && assumed.length > 0) {
      draft.note(
        fields.id!.line,
        `fan2go measures the limits of ${quoted(id)} that the file leaves out. Assumed, to be safe: ${assumed.join(' and ')}. "thermanager calibrate" measures the lowest duty.`,
      );
    }
    return { minPwm, maxPwm, neverStop, isUnscaled, map };
  }

  private noteDifferences(fields: FanFields, canBeStarted: boolean): void {
    const { draft } = this;
    const algorithm = fields.controlAlgorithm ?? fields.controlLoop;
    if (!algorithm || algorithm.isMap || algorithm.text() !== 'direct') {
      draft.note(
        algorithm?.line ?? this.settings.fans!.line,
        'fan2go eases a fan towards its curve. Here it follows at once: "hold" and "fall" on its control slow the way down.',
      );
    }
    if (fields.startPwm && canBeStarted)
      draft.note(
        fields.startPwm.line,
        'startPwm becomes "start": a fan that stands gets it for a second, which fan2go does not do.',
      );
    for (const unused of [fields.controlMode, fields.sanityCheck, fields.pwmSetDelay, fields.setPwmToGetPwmMap]) {
      if (unused)
        draft.note(
          unused.line,
          `${unused.name} is left out. The daemon takes manual mode, checks its writes and hands the fan back by its own rules.`,
        );
    }
  }
}
