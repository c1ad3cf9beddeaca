import { driverNamed } from '../../core/devices/drivers/index.js';
import { type CpufreqPolicy, cpusName, uncappedKhz } from '../../core/discovery/frequency.js';
import { type Chip, type Pwm, temperatureLimits } from '../../core/discovery/hwmon.js';
import type { Machine } from '../../core/discovery/machine.js';
import type { Limit } from '../../core/discovery/temperature.js';
import { zoneLimits } from '../../core/discovery/thermal.js';
import { isCapped } from '../../core/discovery/throttling.js';
import { groupBy } from '../../core/base/group-by.js';
import { ASLEEP_MARK, describeNextLimit, heatColour, quantity } from '../readings.js';
import { left, right } from '../table.js';
import { colours, printable } from '../terminal.js';
import type { StatusSection } from './section.js';

const GUESS_MARK = '~';

const text = (value: string | null) => (value === null ? colours.dim('unknown') : printable(value));

export function machineTables(machine: Machine): StatusSection[] {
  return [zoneTable, chipTemperatureTable, fanTable, coolingTable, frequencyTable, powerTable, batteryTable].map(
    (table) => table(machine),
  );
}

function temperature({ celsius, guessed }: { celsius: number | null; guessed: boolean }, limits: Limit[]): string {
  const reading = quantity(celsius, '°C', 1);
  return celsius === null ? reading : heatColour(celsius, limits)(`${guessed ? GUESS_MARK : ''}${reading}`);
}

function zoneTable({ zones }: Machine): StatusSection {
  return {
    columns: [left('Zone'), left('Type'), right('Temp'), left('Next trip'), left('Policy')],
    rows: zones.map((zone) => [
      zone.id.replace('thermal_', ''),
      text(zone.type),
      temperature(zone, zoneLimits(zone)),
      printable(describeNextLimit(zone.celsius, zoneLimits(zone))),
      zone.mode === 'disabled' ? colours.yellow('disabled') : printable(zone.policy ?? ''),
    ]),
    notes: zones.some(({ guessed }) => guessed)
      ? [`${GUESS_MARK} A guess: the zone seems to report whole degrees or tenths, not millidegrees.`]
      : [],
  };
}

/** The cells that name a chip. */
function chipCells({ id, name }: Chip): string[] {
  return [id, text(name)];
}

function chipTemperatureTable({ hwmon }: Machine): StatusSection {
  const chips = hwmon.filter(({ mirrors }) => mirrors.length === 0);
  return {
    columns: [left('Hwmon'), left('Chip'), left('Input'), left('Label'), right('Temp'), left('Next limit')],
    rows: chips.flatMap((chip) =>
      chip.temperatures.map((input) => [
        ...chipCells(chip),
        input.channel,
        printable(input.label ?? ''),
        chip.asleep ? ASLEEP_MARK : temperature(input, temperatureLimits(input)),
        describeNextLimit(input.celsius, temperatureLimits(input)),
      ]),
    ),
    notes: chips.some(({ temperatures }) => temperatures.some(({ raw }) => raw === 0))
      ? ['An input that reads exactly 0 °C usually has no sensor behind it.']
      : [],
  };
}

function pwmMode({ name }: Chip, { mode }: Pwm): string {
  if (mode === null) return '';
  if (driverNamed(name).isManualMode(mode)) return 'manual';
  if (mode === 0) return driverNamed(name).modeZero === 'off' ? 'off' : 'uncontrolled';
  return `automatic (mode ${mode})`;
}

/** A tachometer shares its row with the output of the same number, which on most chips is the same fan. */
function fanRows(chip: Chip): string[][] {
  const numberOf = ({ channel }: { channel: string }) => Number(channel.replace(/\D/g, ''));
  const { otherFanControls = [] } = chip;
  const numbers = [...new Set([...chip.fans, ...chip.pwms, ...otherFanControls].map(numberOf))].sort((a, b) => a - b);
  const reading = (value: number | null, unit: string) => (chip.asleep ? ASLEEP_MARK : quantity(value, unit));
  return numbers.map((number) => {
    const fan = chip.fans.find((each) => numberOf(each) === number);
    const pwm = chip.pwms.find((each) => numberOf(each) === number);
    const other = otherFanControls.find((each) => numberOf(each) === number);
    // Beside such a file, the mode of a duty says nothing of who drives the fan.
    const mode = other ? `set through ${other.file.split('/').at(-1)}` : pwm && pwmMode(chip, pwm);
    return [
      ...chipCells(chip),
      [fan?.channel, (other ?? pwm)?.channel].filter(Boolean).join(' '),
      fan ? reading(fan.rpm, 'rpm') : '',
      pwm ? reading(pwm.duty, `of ${pwm.fullDuty}`) : '',
      [printable(fan?.label ?? ''), mode].filter(Boolean).join(', '),
    ];
  });
}

function fanTable({ hwmon }: Machine): StatusSection {
  return {
    columns: [left('Hwmon'), left('Chip'), left('Fan'), right('Speed'), right('Duty'), left('Label and mode')],
    rows: hwmon.flatMap(fanRows),
  };
}

function coolingTable({ coolingDevices, zones }: Machine): StatusSection {
  return {
    columns: [left('Cooling'), left('Type'), right('State'), right('Changes'), left('Bound to')],
    rows: withRunsJoined(
      coolingDevices.map(({ id, type, state, maxState, transitions }) => [
        id.replace('cooling_', ''),
        text(type),
        maxState === 0 ? 'no states' : quantity(state, `of ${maxState ?? 'unknown'}`),
        String(transitions ?? ''),
        zones
          .filter(({ bindings }) => bindings.some(({ device }) => device === id))
          .map((zone) => printable(zone.type ?? zone.id))
          .join(', '),
      ]),
    ),
  };
}

/** Neighbouring rows that differ only in their first cell become one, such as `device0-63` on a server. */
function withRunsJoined(rows: string[][]): string[][] {
  const numberOf = (id: string) => Number(/\d+$/.exec(id)?.[0]);
  const joined: string[][] = [];
  for (const [id = '', ...cells] of rows) {
    const [lastId = '', ...lastCells] = joined.at(-1) ?? [];
    const continuesRun = numberOf(id) === numberOf(lastId) + 1 && cells.join() === lastCells.join();
    if (continuesRun) joined.at(-1)![0] = `${lastId.replace(/-\d+$/, '')}-${numberOf(id)}`;
    else joined.push([id, ...cells]);
  }
  return joined;
}

const mhz = (value: number | null, perMhz: number) => quantity(value === null ? null : value / perMhz, 'MHz');
const limit = (cell: string, capped: boolean) => (capped ? colours.yellow(cell) : cell);

/** Policies with the same limits and governor share a row, with the range of their present frequencies. */
function cpuRows(policies: CpufreqPolicy[]): string[][] {
  const settings = (policy: CpufreqPolicy) => [
    limit(mhz(policy.maxKhz, 1e3), isCapped(policy.maxKhz, uncappedKhz(policy))),
    mhz(policy.hardwareMaxKhz ?? uncappedKhz(policy), 1e3),
    text(policy.governor),
  ];
  const alike = groupBy(policies, (policy) => JSON.stringify([settings(policy), policy.currentKhz === null]));
  return [...alike.values()].map((group) => {
    const now = group.flatMap(({ currentKhz }) => (currentKhz === null ? [] : Math.round(currentKhz / 1e3)));
    const [slowest, fastest] = [Math.min(...now), Math.max(...now)];
    return [
      cpusName(group.flatMap(({ cpus }) => cpus).sort((a, b) => a - b)),
      slowest < fastest ? `${slowest}-${mhz(fastest, 1)}` : mhz(group[0]!.currentKhz, 1e3),
      ...settings(group[0]!),
    ];
  });
}

function frequencyTable({ cpufreq, devfreq, hwmon }: Machine): StatusSection {
  return {
    columns: [left('Frequency'), right('Now'), right('Limit'), right('Highest'), left('Governor')],
    rows: [
      ...cpuRows(cpufreq),
      ...devfreq.map(({ id, currentHz, maxHz, availableHz, governor }) => [
        printable(id),
        mhz(currentHz, 1e6),
        maxHz === 0 ? 'none' : limit(mhz(maxHz, 1e6), isCapped(maxHz, availableHz.at(-1))),
        mhz(availableHz.at(-1) ?? null, 1e6),
        text(governor),
      ]),
      ...hwmon.flatMap(({ id, name, frequencies, asleep }) =>
        frequencies.map(({ channel, label, hz }) => [
          printable(`${name ?? id} ${label ?? channel}`),
          asleep ? ASLEEP_MARK : mhz(hz, 1e6),
          '',
          '',
          '',
        ]),
      ),
    ],
  };
}

function powerTable({ powercap, hwmon }: Machine): StatusSection {
  return {
    columns: [left('Power'), left('Name'), left('Draw or limits')],
    rows: [
      ...hwmon.flatMap(({ id, name, powers, asleep }) =>
        powers.map(({ channel, label, watts }) => [
          id,
          printable(`${name ?? id} ${label ?? channel}`),
          asleep ? ASLEEP_MARK : quantity(watts, 'W', 1),
        ]),
      ),
      ...powercap.map(({ id, name, enabled, constraints }) => [
        printable(id),
        text(name),
        enabled === false
          ? 'limits disabled'
          : constraints.map((each) => `${text(each.name)} ${quantity(each.limitWatts, 'W', 1)}`).join(', '),
      ]),
    ],
  };
}

function batteryTable({ batteries }: Machine): StatusSection {
  return {
    columns: [left('Battery'), right('Temp'), right('Charge'), right('Power'), left('State')],
    rows: batteries.map(({ id, celsius, percent, watts, status }) => [
      printable(id),
      quantity(celsius, '°C', 1),
      quantity(percent, '%'),
      quantity(watts, 'W', 1),
      text(status),
    ]),
  };
}
