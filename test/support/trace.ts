import { findColumn } from '../../src/core/trace/columns.js';
import { openTrace } from '../../src/core/trace/trace.js';
import { replay } from '../../src/core/sim/replay/replay.js';
import { configOf } from './config.js';
import { temporaryFile } from './files.js';

/** Reads one column of a log, by default its last numeric one. Failed reads are `null`. */
export async function readLog(content, { column = undefined, ...options } = {}) {
  const trace = await openTrace(temporaryFile('log.csv', content), options);
  const chosen = column ? findColumn(trace, column) : trace.columns.findLast(({ kind }) => kind === 'number');
  const [times, values] = [[], []];
  const { notices, skippedRows } = await trace.read([chosen], (t, [value]) => {
    times.push(t);
    values.push(Number.isNaN(value) ? null : value);
  });
  return { times, values, skippedRows, notices: notices.join('\n'), column: chosen, trace };
}

/** A config with one sensor, `soc`: `cpu` goes to 1 at 70 °C and to 2 at 80 °C, and it halts 10 s after 95 °C. */
export function ladderXml({ perDegree = 1000, sensor = '<resource name="soc" type="tz">/sys/zone</resource>' } = {}) {
  const threshold = (trigger, control, level) =>
    `<threshold trigger="${trigger * perDegree}" clear="${(trigger - 5) * perDegree}"><mitigation name="${control}" level="${level}"/></threshold>`;
  const atRest = (control) => `<threshold><mitigation name="${control}" level="off"/></threshold>`;
  const cap = (level, khz) => `<mitigation level="${level}"><value resource="cpu">${khz}</value></mitigation>`;
  return `<thermanager>
    <resources>${sensor}
      <resource name="cpu" type="cpufreq">/sys/devices/system/cpu/cpu0/cpufreq</resource>
      <resource name="off" type="halt" delay="10"/>
    </resources>
    <control name="cpu">${cap(0, 1500000)}${cap(1, 1200000)}${cap(2, 600000)}</control>
    <control name="stop"><mitigation level="0"/><mitigation level="1"><value resource="off"/></mitigation></control>
    <configuration sensor="soc">${atRest('cpu')}${threshold(70, 'cpu', 1)}${threshold(80, 'cpu', 2)}</configuration>
    <configuration sensor="soc">${atRest('stop')}${threshold(95, 'stop', 1)}</configuration>
  </thermanager>`;
}

/** A trace of `soc` with a row every `step` seconds. */
export function socTrace(readings, step = 5, header = 'soc') {
  return `time,${header}\n${readings.map((reading, row) => `${row * step},${reading}\n`).join('')}`;
}

/** Replays in this process. `xml` is one config or two, and `map` is an object. */
export async function replayLog(content, xml = ladderXml(), { map = {}, ...options } = {}) {
  const trace = await openTrace(temporaryFile('log.csv', content));
  const events = [];
  const simulation = await replay(trace, [xml].flat().map(configOf), {
    map: new Map(Object.entries(map)),
    unitBySensor: new Map(),
    assertions: [],
    charts: false,
    onEvent: (event) => events.push(event),
    ...options,
  }).finally(() => trace.close());
  return {
    ...simulation,
    simulation,
    events,
    summary: simulation.runs[0].summary,
    notices: simulation.notices.join('\n'),
  };
}

/** The message and the hint of the error that a promise ends in. */
export function refusalOf(promise) {
  return promise.then(
    () => 'nothing was refused',
    (error) => `${error.exitCode === 2 ? '' : 'unexpected: '}${error.message}\n${error.hint}`,
  );
}
