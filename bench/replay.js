import { closeSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../scripts/trees.js';
import { race, row, run, THERMANAGER } from './support.js';

const SENSORS = Array.from({ length: 8 }, (_, index) => `zone${index}`);
const MAWK_SUM = 'NR > 1 { for (i = 2; i <= NF; i++) sum[i] += $i } END { for (i in sum) print sum[i] }';

const levels = [0, 1, 2, 3].map(
  (level) => `<mitigation level="${level}"><value resource="cap">${4 - level}</value></mitigation>`,
);
const thresholds = [1, 2, 3].map(
  (level) =>
    `<threshold trigger="${50 + level * 10}000" clear="${45 + level * 10}000"><mitigation name="cpu" level="${level}"/></threshold>`,
);
const CONFIG = `<thermanager>
  <resources>
    ${SENSORS.map((name) => `<resource name="${name}" type="tz" zone="${name}"/>`).join('')}
    <resource name="cap" type="sysfs">/sys/cap</resource>
  </resources>
  <control name="cpu">${levels.join('')}</control>
  ${SENSORS.map((name) => `<configuration sensor="${name}"><threshold><mitigation name="cpu" level="0"/></threshold>${thresholds.join('')}</configuration>`).join('')}
</thermanager>`;

/** Slow waves with a little noise, so that every threshold is crossed again and again. */
function writeTrace(file, rows) {
  const descriptor = openSync(file, 'w');
  let text = `time,${SENSORS.join(',')}\n`;
  for (let t = 0; t < rows; t++) {
    const reading = (_, index) =>
      Math.round(60_000 + 25_000 * Math.sin(t / 300 + index / 8) + ((t * 7919 + index) % 900));
    text += `${t},${SENSORS.map(reading).join(',')}\n`;
    if (text.length < 1 << 16 && t < rows - 1) continue;
    writeSync(descriptor, text);
    text = '';
  }
  closeSync(descriptor);
  return file;
}

export function replay() {
  const root = scratch({
    'config.xml': CONFIG,
    'peak.cjs': "process.on('exit', () => console.error(process.resourceUsage().maxRSS));",
  });
  const [million, tenMillion] = [1e6, 1e7].map((rows) => writeTrace(join(root, `${rows}.csv`), rows));
  const simulate = (trace) => [...THERMANAGER, 'simulate', trace, '-c', join(root, 'config.xml'), '--json'];
  const peak = (trace) =>
    run(simulate(trace).toSpliced(1, 0, '-r', join(root, 'peak.cjs')))
      .stderr.trim()
      .split('\n')
      .at(-1) / 1024;

  const [ours, mawk] = race([simulate(million), ['mawk', '-F,', MAWK_SUM, million]], 7);
  const [longer] = race([simulate(tenMillion)], 3);
  const [small, large] = [million, tenMillion].map(peak);
  const seconds = (value) => `${value.toFixed(2)} s`;
  return [
    row(
      'simulate --json, a million rows of 8 sensors',
      seconds(ours),
      `mawk ${seconds(mawk)}`,
      'no slower',
      ours <= mawk,
    ),
    row(
      'The same at ten million: time',
      `${seconds(longer)}, ${(longer / ours).toFixed(1)}×`,
      `a million: ${seconds(ours)}`,
      'linear',
      longer <= 10 * ours,
    ),
    row(
      'The same at ten million: peak memory',
      `${large.toFixed(0)} MB`,
      `a million: ${small.toFixed(0)} MB`,
      'flat',
      large <= small * 1.15,
    ),
  ];
}
