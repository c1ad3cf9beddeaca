import { basename, dirname } from 'node:path';
import { hardwarePath } from '../devices/classes.js';
import { NO_TACHOMETER } from '../devices/fan-settings.js';
import { block } from '../init/xml-text.js';
import { type Devices, type Found, lastingPart } from './devices.js';
import { type Draft, quoted } from './draft.js';
import { type Item, type Key, Settings } from './fancontrol-settings.js';
import { addFan, curve, dutyLevels, type Fan, FULL_DUTY, lossGuard, takeManualMode } from './fans.js';
import { addSensor } from './sensors.js';

/** In seconds: what pwmconfig writes. */
const USUAL_INTERVAL = 10;

/** One item of FCTEMPS with all its settings. Temperatures are in °C. */
interface FanSettings {
  item: Item;
  tachometers: Item | undefined;
  minTemp: number;
  maxTemp: number;
  minStart: number;
  minStop: number;
  minPwm: number;
  maxPwm: number;
  average: number;
}

export function importFancontrol(text: string, draft: Draft, devices: Devices): void {
  new Fancontrol(new Settings(text, draft), draft, devices).translate();
}

class Fancontrol {
  constructor(
    private readonly settings: Settings,
    private readonly draft: Draft,
    private readonly devices: Devices,
  ) {}

  translate(): void {
    const { settings, draft } = this;
    const outputs = settings.all('FCTEMPS').map((item) => this.readOutput(item));
    if (outputs.length === 0) throw draft.refusal(1, 'There is no FCTEMPS, which says what drives each fan.');
    settings.noteUnused();
    const interval = this.readInterval();
    const seen = new Set<string | undefined>();
    for (const output of outputs) {
      const { name, line } = output.item;
      if (seen.has(name)) continue;
      seen.add(name);
      const sensors = outputs.filter(({ item }) => item.name === name).flatMap(({ item }) => item.value.split('+'));
      if (sensors.length > 1)
        draft.note(line, `${quoted(name!)} has several sensors, which fancontrol cannot combine. The hottest counts.`);
      this.addOutput(output, sensors, interval, this.tachometerOf(output, outputs));
    }
  }

  private readInterval(): number {
    const { settings, draft } = this;
    const [item, another] = settings.all('INTERVAL');
    if (another) draft.note(another.line, `INTERVAL has a second value, ${quoted(another.text)}. The first counts.`);
    if (!item) {
      draft.note(1, `fancontrol refuses a file without INTERVAL. It is taken as ${USUAL_INTERVAL} s.`);
      return USUAL_INTERVAL;
    }
    const seconds = settings.integer('INTERVAL', item);
    if (seconds < 1) throw draft.refusal(item.line, `INTERVAL must be at least 1, and is ${seconds}.`);
    if (seconds > 1)
      draft.note(
        item.line,
        `The sensors are read every second, not every ${seconds} s. interval="${seconds}s" on a sensor slows that down.`,
      );
    return seconds;
  }

  private readOutput(item: Item): FanSettings {
    const { settings, draft } = this;
    if (!item.name || !item.value)
      throw draft.refusal(item.line, `FCTEMPS needs OUTPUT=SENSOR, and has ${quoted(item.text)}.`);
    const output = quoted(item.name);
    const lineOf = (key: Key) => (settings.find(key, item) ?? settings.all(key)[0] ?? item).line;
    const stated = (key: Key) => {
      const found = settings.find(key, item);
      return found?.value ? settings.integer(key, found) : undefined;
    };
    const required = (key: Key) => {
      const value = stated(key);
      if (value === undefined) throw draft.refusal(lineOf(key), `There is no ${key} for ${output}.`);
      return value;
    };
    const assumed = (key: Key, value: number) => {
      draft.note(lineOf(key), `fancontrol needs a ${key} for ${output}, and there is none. It is taken as ${value}.`);
      return value;
    };
    const check = (holds: boolean, key: Key, rule: string) => {
      if (!holds) throw draft.refusal(lineOf(key), `For ${output}, ${key} must be ${rule}, and is ${stated(key)}.`);
    };

    const [minTemp, maxTemp] = [required('MINTEMP'), required('MAXTEMP')];
    const [minPwm, maxPwm, average] = [stated('MINPWM') ?? 0, stated('MAXPWM') ?? FULL_DUTY, stated('AVERAGE') ?? 1];
    check(minTemp < maxTemp, 'MINTEMP', `below MAXTEMP (${maxTemp})`);
    check(maxPwm > 0 && maxPwm <= FULL_DUTY, 'MAXPWM', `from 1 to ${FULL_DUTY}`);
    check(minPwm >= 0 && minPwm < maxPwm, 'MINPWM', `from 0 to below MAXPWM (${maxPwm})`);
    check(average >= 1, 'AVERAGE', 'at least 1');
    const minStart = stated('MINSTART') ?? assumed('MINSTART', maxPwm);
    check(minStart >= 0, 'MINSTART', 'at least 0');
    if (minStart > FULL_DUTY)
      draft.note(lineOf('MINSTART'), `MINSTART ${minStart} is no duty. It is taken as full speed.`);
    // A duty that starts a fan also keeps it turning.
    const minStop = stated('MINSTOP') ?? assumed('MINSTOP', Math.min(Math.max(minPwm, minStart), maxPwm - 1));
    check(minStop >= minPwm && minStop < maxPwm, 'MINSTOP', `from MINPWM (${minPwm}) to below MAXPWM (${maxPwm})`);
    const tachometers = settings.find('FCFANS', item);
    return { item, tachometers, minTemp, maxTemp, minStart, minStop, minPwm, maxPwm, average };
  }

  /** The daemon kicks a fan whose tachometer reads 0, so it gets only one that the file gives to this fan alone. */
  private tachometerOf({ item, tachometers, minStop }: FanSettings, all: FanSettings[]): string {
    const output = quoted(item.name!);
    const chipOf = (path: string) => dirname(path).replace(/\/device$/, '');
    const none = (line: number, cause: string) => {
      this.draft.note(line, `${cause}, so ${output} is not watched for stalls.`);
      return NO_TACHOMETER;
    };
    if (!tachometers?.value) return none(item.line, 'FCFANS names no tachometer');
    const { line, value } = tachometers;
    const paths = value.split('+');
    const path = paths.find((each) => chipOf(each) === chipOf(item.name!) && /\/fan\d+_input$/.test(each));
    if (path === undefined) return none(line, `${quoted(value)} is no tachometer of the fan's own chip`);
    const channel = basename(path).replace('_input', '');
    const sharers = all
      .filter((other) => other.tachometers?.value.split('+').includes(path))
      .map((other) => other.item);
    const owner = sharers.find(({ name }) => name!.endsWith(channel.replace('fan', '/pwm'))) ?? sharers[0]!;
    if (owner.name !== item.name) return none(line, `FCFANS gives ${quoted(path)} to ${quoted(owner.name!)} too`);
    if (paths.length > 1) this.draft.note(line, `Of the tachometers of ${output}, only ${channel} is watched.`);
    if (minStop === 0) {
      this.draft.note(
        line,
        'With MINSTOP 0, a curve has duties too low to turn its fan. A fan that keeps standing is kicked at full speed, where fancontrol repeats MINSTART. "thermanager calibrate" finds the lowest duty.',
      );
    }
    return channel;
  }

  private addOutput(output: FanSettings, sensorPaths: string[], interval: number, tach: string): void {
    const { draft, devices } = this;
    const { item, minTemp, maxTemp, minPwm, maxPwm, average } = output;
    const sensors = [...new Set(sensorPaths.map((path) => addSensor(draft, this.find(item.line, path))))];
    const wishes = { tach, start: output.minStart, onExit: FULL_DUTY };
    const fan = addFan(draft, item.line, devices, this.find(item.line, item.name!), wishes);
    const { name, fullDuty } = fan;
    if (maxPwm > fullDuty)
      draft.note(item.line, `${name} is at full speed from a duty of ${fullDuty}, so its curve ends there.`);

    // AVERAGE counts readings, which now come every second. Their highest level is never below the level of their mean.
    const hold = average > 1 ? `${average - 1}s` : undefined;
    if (hold) {
      const asBefore =
        interval > 1
          ? ` At fancontrol's INTERVAL, those readings took ${(average - 1) * interval} s: hold for that long if the fan falls too soon.`
          : '';
      draft.note(
        this.settings.find('AVERAGE', item)!.line,
        `AVERAGE ${average} becomes hold="${hold}": a fan follows the highest of the last ${average} readings, not their mean.${asBefore}`,
      );
    }
    takeManualMode(draft, fan, sensors[0]!);
    const isCapped = maxPwm < fullDuty;
    const onLoss = isCapped ? ' The stairs bring full speed if the sensor is lost.' : '';
    draft.section(`Duty ${minPwm} up to ${minTemp} °C, and ${maxPwm} from ${maxTemp} °C. A level is a duty.${onLoss}`, [
      ...block('control', { name, hold }, [dutyLevels(name, fullDuty)]),
      ...sensors.flatMap((sensor) => curve(name, sensor, pointsOf(output, fan))),
      ...(isCapped ? sensors.flatMap((sensor) => lossGuard(name, sensor)) : []),
    ]);
  }

  /** DEVNAME and DEVPATH say which chip a number stood for, which may have another one by now. */
  private find(line: number, path: string): Found {
    const { settings, draft, devices } = this;
    if (path.startsWith('/')) return devices.at(line, path);
    const id = path.split('/')[0]!;
    if (!/^(hwmon[^/]+|\d+-[\da-f]{4})\/./.test(path))
      throw draft.refusal(line, `${quoted(path)} is neither absolute, nor under hwmonN or an I2C device.`);
    const isInClass = /^hwmon/.test(id);
    const absolute = `${isInClass ? '/sys/class/hwmon' : '/sys/bus/i2c/devices'}/${path}`;
    const [named, placed] = (['DEVNAME', 'DEVPATH'] as const).map((key) =>
      settings.all(key).find(({ name }) => name === id),
    );
    if (settings.all('DEVNAME').length === 0 || settings.all('DEVPATH').length === 0)
      draft.note(line, 'fancontrol refuses relative paths without DEVPATH and DEVNAME, which say what each chip is.');
    if (!named?.value) return devices.at(line, absolute);

    const [file, hardware] = [basename(path), placed?.value ? `/sys/${placed.value}` : ''];
    const namesakes = devices.chips.filter(({ name }) => name?.replace(/[\s=]/g, '_') === named.value);
    const inPlace = namesakes.filter((chip) => hardwarePath(devices.sysfs, chip) === hardware);
    const candidates = inPlace.length > 0 ? inPlace : namesakes;
    const hasTwin = settings.all('DEVNAME').some(({ name, value }) => value === named.value && name !== id);
    const isCertain = candidates.length === 1 && (inPlace.length > 0 || !hasTwin);
    const chip = isCertain
      ? candidates[0]
      : candidates.find((each) => each.id === id && (inPlace.length > 0 || !hardware));
    if (!chip) {
      const device = lastingPart(hardware) ?? (hasTwin && hardware ? basename(hardware) : undefined);
      return devices.stated(named.line, { name: named.value, device }, file) ?? devices.at(line, absolute);
    }
    if (isInClass && chip.id !== id)
      draft.note(
        named.line,
        `${quoted(named.value)} is ${chip.id} now, so fancontrol would refuse to start. It is found by name.`,
      );
    if (hardware && inPlace.length === 0)
      draft.note(
        placed!.line,
        `${quoted(named.value)} is not at ${quoted(hardware)}. The only chip of that name is used.`,
      );
    return devices.onChip(line, chip, file);
  }
}

/** The duty jumps from MINPWM to MINSTOP just above MINTEMP. */
function pointsOf({ minTemp, maxTemp, minPwm, minStop, maxPwm }: FanSettings, { fullDuty }: Fan): [number, number][] {
  const [from, span] = [minTemp * 1000, (maxTemp - minTemp) * 1000];
  const jump: [number, number][] = minStop > minPwm ? [[from + 1, Math.min(minStop, fullDuty)]] : [];
  const top = Math.min(maxPwm, fullDuty);
  const end: [number, number][] =
    top > minStop ? [[from + Math.floor((span * (top - minStop)) / (maxPwm - minStop)), top]] : [];
  return [[from, Math.min(minPwm, fullDuty)], ...jump, ...end];
}
