import { basename, dirname } from 'node:path';
import type { ClassDevice } from '../../devices/classes.js';
import { NO_TACHOMETER } from '../../devices/fan-settings.js';
import { exec } from '../../devices/kinds/exec.js';
import { chipsMatching, chipStatedBy } from '../chip-names.js';
import { type Devices, type Found, IMPORT_THERE } from '../devices.js';
import { type Draft, quoted } from '../draft.js';
import { type Fan, FULL_DUTY } from '../fans.js';
import { diskSensor, nvidiaSensor, programArguments, programSensor, type ImportedSensor } from '../sensors.js';
import type { Fields, Value } from '../yaml.js';

export type SensorFields = Fields<'id hwmon nvidia file cmd disk'>;
export type FoundFan = Found & { tach: string };

/** The ways in which fan2go names a sensor or a fan. */
export class Hardware {
  constructor(
    private readonly draft: Draft,
    private readonly devices: Devices,
  ) {}

  sensor({ id, hwmon, nvidia, file, cmd, disk }: SensorFields): ImportedSensor {
    const { draft, devices } = this;
    if ([hwmon, nvidia, file, cmd, disk].filter(Boolean).length !== 1)
      throw draft.refusal(id!.line, `The sensor ${quoted(id!.text())} needs one of hwmon, nvidia, file, cmd and disk.`);
    if (cmd) draft.note(cmd.line, 'As in fan2go, it must print millidegrees. If it prints degrees, add scale="1000".');
    if (cmd) return programSensor(draft, cmd.line, id!.text(), this.words(cmd));
    if (file) return this.file(file, file.fields('path').path);
    if (nvidia) return nvidiaSensor(draft, nvidia.line, this.card(nvidia));
    if (disk) {
      const device = disk.fields('device').device?.text();
      if (device === undefined) throw disk.missing('a device');
      return diskSensor(draft, disk.line, devices, device.startsWith('/') ? device : this.diskPath(device));
    }
    const { platform, index, channel } = hwmon!.fields('platform index channel');
    const { on, number } = this.channel(hwmon!, 'temp', platform, index, channel);
    return on(`temp${number}_input`);
  }

  chipFan(entry: Value): FoundFan {
    const { platform, index, rpmChannel, channel, pwmChannel } = entry.fields(
      'platform index rpmChannel channel pwmChannel',
    );
    const { on, number } = this.channel(entry, 'fan', platform, index, rpmChannel ?? channel);
    return { ...on(`pwm${pwmChannel?.integer(0) || number}`), tach: `fan${number}` };
  }

  fileFan(entry: Value): FoundFan {
    const { path, rpmPath } = entry.fields('path rpmPath');
    const found = this.file(entry, path);
    const isBeside = rpmPath && found.selector.path === undefined && dirname(rpmPath.text()) === dirname(path!.text());
    const tach = isBeside ? /^(fan\d+)_input$/.exec(basename(rpmPath.text()))?.[1] : undefined;
    if (rpmPath && !tach)
      this.draft.note(rpmPath.line, "rpmPath is left out: only a tachometer of the fan's chip is watched.");
    return { ...found, tach: tach ?? NO_TACHOMETER };
  }

  /** Our programs get their value in the environment, so a shell puts it where `%pwm%` stood. All else is quoted. */
  addProgramFan(name: string, entry: Value, onExit: number): Fan {
    const { draft } = this;
    const { setPwm, getPwm, getRpm } = entry.fields('setPwm getPwm getRpm');
    if (!setPwm) throw entry.missing('setPwm');
    const words = this.words(setPwm);
    const literal = (text: string) => (/^[\w./=,:-]*$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`);
    const script = words.map((word) => word.split('%pwm%').map(literal).join('"$THERMANAGER_VALUE"') || "''");
    draft.note(
      setPwm.line,
      `${quoted(words[0]!)} becomes an exec. It will run as root, at each change of speed and with ${onExit} on exit, so only root should be able to change it.`,
    );
    if (!words.some((word) => word.includes('%pwm%')))
      draft.note(setPwm.line, 'No argument has %pwm%, so the program is never told the speed.');
    for (const unused of [getPwm, getRpm])
      if (unused)
        draft.note(unused.line, `${unused.name} is left out: a fan behind a program is not read back or watched.`);
    const children = programArguments(draft, setPwm.line, ['/bin/sh', '-c', `exec ${script.join(' ')}`]);
    return { name: draft.resource(name, { type: exec.type }, { 'on-exit': onExit }, children), fullDuty: FULL_DUTY };
  }

  private words(entry: Value): string[] {
    const { exec: program, args } = entry.fields('exec args');
    if (!program) throw entry.missing('a program under "exec"');
    return [program, ...(args?.oneOrList() ?? [])].map((word) => word.text());
  }

  private file(entry: Value, path: Value | undefined): Found {
    if (!path) throw entry.missing('a path');
    if (path.text().startsWith('~/')) this.draft.note(path.line, "~ is taken as root's home, /root.");
    return this.devices.at(path.line, path.text().replace(/^~\//, '/root/'));
  }

  private diskPath(name: string): string {
    return /^(sd[a-z]+|nvme\d+(n\d+)?)$/.test(name) ? `/dev/${name}` : `/dev/disk/by-id/${name}`;
  }

  /** fan2go's name for a card ends in its PCI address. */
  private card(entry: Value): string {
    const device = entry.fields('device index').device?.text() ?? '';
    const address = /^nvidia-[\da-f]{8}-([\da-f]{4})$/i.exec(device)?.[1];
    if (address !== undefined) return `0000:${chipStatedBy(this.draft, entry.line, `card-pci-${address}`).device}`;
    this.draft.note(entry.line, `${quoted(device)} is taken to be the first NVIDIA card.`);
    return '0';
  }

  /** An `index` counts the inputs that the chip has, so only the machine tells its channel. */
  private channel(entry: Value, prefix: string, platform?: Value, index?: Value, channel?: Value) {
    const { draft, devices } = this;
    const [stated, position] = [channel?.integer(0), index?.integer(0)];
    if (!platform || !(stated || position)) throw entry.missing('a platform, and an index or a channel from 1');
    const { line } = platform;
    const numberOn = ({ directory }: ClassDevice) => {
      const pattern = new RegExp(`^${prefix}(\\d+)_input$`);
      const numbers = devices.sysfs.list(directory).flatMap((file) => pattern.exec(file)?.slice(1).map(Number) ?? []);
      return stated ? numbers.find((number) => number === stated) : numbers[position! - 1];
    };
    const matches = chipsMatching(draft, line, devices, platform.text());
    const [chip, another] = matches.filter((each) => numberOn(each) !== undefined);
    if (another)
      draft.note(
        line,
        `${quoted(platform.text())} matches several chips. ${chip!.id} is used: check that it was meant.`,
      );
    if (chip) return { number: numberOn(chip)!, on: (file: string) => devices.onChip(line, chip, file) };
    if (matches[0]) {
      const wanted = stated ? `${prefix}${stated}` : `${prefix} input with the index ${position}`;
      throw draft.refusal(line, `The chip ${quoted(matches[0].name ?? '')} has no ${wanted}.`);
    }
    if (!stated)
      draft.note(
        index!.line,
        `Index ${position} is taken as ${prefix}${position}, which is wrong if the chip skips a number. ${IMPORT_THERE}`,
      );
    const named = chipStatedBy(draft, line, platform.text());
    return { number: stated || position!, on: (file: string) => devices.stated(line, named, file)! };
  }
}
