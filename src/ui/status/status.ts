import type { OutputStatus } from '../../core/daemon/outputs/demand.js';
import { uncappedKhz } from '../../core/discovery/frequency.js';
import { hasTemperatureSensors } from '../../core/discovery/machine.js';
import type { Status } from '../../core/monitor/status.js';
import { HALT_WARNING } from '../readings.js';
import { renderTable } from '../table.js';
import { colours, printable, wrapped } from '../terminal.js';
import { controlTable, sensorTable } from './config-tables.js';
import { learntTable } from './learnt-table.js';
import { machineTables } from './machine-tables.js';
import type { StatusSection } from './section.js';

const USUAL_WIDTH = 80;

const NO_SENSORS = `No temperature sensors were found. Containers and virtual machines often have
none. To try thermanager on a simulated board: thermanager thermonitor --demo`;

export function renderStatus(status: Status, width = USUAL_WIDTH): string {
  const draw = (sections: StatusSection[]) =>
    sections
      .filter(({ rows }) => rows.length > 0)
      .map(({ columns, rows, notes = [] }) =>
        [renderTable(columns, rows, width), ...notes.map((note) => colours.dim(wrapped(note, width)))].join('\n'),
      );
  const { config, daemon } = status;
  const machine = draw(machineTables(status));
  return [
    ...machine,
    ...draw(config ? [sensorTable(config.sensors)] : []),
    ...draw(daemon ? [controlTable(daemon.controls, config?.sensors ?? [])] : []),
    ...draw((daemon?.learnt ?? []).map((learner) => learntTable(learner, config?.sensors ?? []))),
    [
      ...(hasTemperatureSensors(status) ? [] : [NO_SENSORS]),
      ...daemonLines(status, width),
      ...(machine.length > 0 || status.throttled ? throttleLines(status) : []),
      ...(status.advice ?? []).map((line) => colours.yellow(wrapped(line, width))),
    ].join('\n'),
  ].join('\n\n');
}

function daemonLines({ config, daemon, calibration }: Status, width: number): string[] {
  if (calibration)
    return [
      wrapped(
        `No daemon is running. "thermanager calibrate" (pid ${calibration.pid}) is stopping and starting the fans.`,
        width,
      ),
    ];
  if (!daemon) return config ? ['No daemon is running, so the config is not in force.'] : [];
  return [
    wrapped(`The daemon is running (pid ${daemon.pid}) with ${daemon.config}.`, width),
    ...daemon.lostSensors.map((name) => colours.yellow(wrapped(`It cannot read the sensor ${name}.`, width))),
    ...daemon.outputs
      .filter(({ problem }) => problem !== null)
      .map((output) => colours.yellow(wrapped(describeUnapplied(output), width))),
    ...daemon.outputs
      .filter(({ stalled }) => stalled)
      .map((output) => colours.red(wrapped(describeStall(output), width))),
    ...(daemon.haltArmed ? [colours.red.bold(HALT_WARNING)] : []),
  ];
}

function describeUnapplied({ name, asked, applied, problem }: OutputStatus): string {
  const last =
    applied === null ? 'Nothing has been written to it yet.' : `The last value that reached it is ${applied}.`;
  return `It has asked for ${asked} on ${name}, which is not applied: ${problem}. ${last}`;
}

function describeStall({ name, asked, applied }: OutputStatus): string {
  return `The fan ${name} has stalled: it does not turn at duty ${applied ?? asked}. It may be blocked or unplugged.`;
}

function throttleLines({ throttles, cpufreq, devfreq, coolingDevices }: Status): string[] {
  if (throttles.length > 0) {
    const lines = throttles.map(({ name, detail }) => `  ${printable(name)} ${detail}`);
    return [colours.yellow.bold('Throttled now:'), ...new Set(lines)];
  }
  const canTell =
    cpufreq.some((policy) => policy.maxKhz !== null && uncappedKhz(policy) !== null) ||
    devfreq.some(({ maxHz }) => maxHz !== null) ||
    coolingDevices.some(({ state }) => state !== null);
  if (canTell) return [colours.green('Nothing is being throttled.')];
  return ['Nothing shows as throttled, but no frequency limit can be read here.'];
}
