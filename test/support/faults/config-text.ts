import { VOTERS } from './voters.js';

/** In seconds. */
export const INTERVAL = 4;
export const SMOOTH_TIME = 1.5;
export const HALT_SMOOTH_TIME = 20;
/** In °C. */
export const HALT_TRIGGER = 105;
const HALT_CLEAR = 95;
export const HIGHEST_READING = 125;

export const RENAMED = '-renamed';

export const sensorName = (device) => `${device.name}-temperature`;
const membersOf = (names) => names.map((name) => `<resource name="${name}"/>`).join('');

/** The config for a layout, naming its devices where they are now. */
export function configFor({ loops, outputs, halt }) {
  const resources = outputs.map((device) => device.declareOutput(device.name));
  const declare = (name, type, attributes, content = '') => {
    resources.push(`<resource name="${name}" type="${type}" ${attributes}>${content}</resource>`);
    return name;
  };

  const sections = loops.flatMap((loop, index) => {
    const control = `control${index}`;
    const { name, perDegree } = declareReading(loop, `reading${index}`, resources, declare);
    const at = (celsius) => celsius * perDegree;
    const attributesFor = (sensor) => `sensor="${sensor}" on-loss="${loop.onLoss}"`;
    const voter = VOTERS[loop.voter].write({ attributes: attributesFor(name), control, top: loop.topLevel, at });
    const halts = index === 0 && halt !== undefined;
    const levels = levelsOf(loop, halts, declareWriting(loop, index, declare));
    const sections = [`<control name="${control}">\n${levels.join('\n')}\n</control>`, voter];
    if (!halts) return sections;

    declare('off', 'halt', `delay="${halt.delay}"`);
    const guarded = halt.isSmoothed
      ? declare('slow', 'smooth', `resource="${name}" time="${HALT_SMOOTH_TIME}s"`)
      : name;
    const vote = `<mitigation name="${control}" level="${loop.topLevel + 1}"/>`;
    const threshold = `<threshold trigger="${at(HALT_TRIGGER)}" clear="${at(HALT_CLEAR)}">${vote}</threshold>`;
    return [...sections, `<configuration ${attributesFor(guarded)}>${threshold}</configuration>`];
  });
  sections.push(...stallAlarm(loops, outputs, resources, declare));
  return ['<thermanager>', '<resources>', ...resources, '</resources>', ...sections, '</thermanager>'].join('\n');
}

/** Some configs also tell of a stalled fan. That must change nothing for the hardware. */
function stallAlarm(loops, outputs, resources, declare) {
  const fan = outputs.find(({ name }) => resources.some((text) => text.includes(`name="${name}" type="pwm"`)));
  if (!fan || loops[0].notice !== 'echo') return [];
  declare('stall', 'stalled', `resource="${fan.name}"`);
  declare('alarm', 'echo', '');
  const threshold = '<threshold trigger="1" clear="0"><mitigation name="alarm" level="1"/></threshold>';
  return [
    '<control name="alarm"><mitigation level="1"><value resource="alarm">stalled</value></mitigation></control>',
    `<configuration sensor="stall">${threshold}</configuration>`,
  ];
}

/** The config after an edit that gives a sensor a new name and misspells its zone or chip. */
export function mistype(xml, device) {
  const name = sensorName(device);
  const declaration = new RegExp(`(name="${name}" type="\\w+" (?:zone|chip)="[^"]+)`);
  return xml.replace(declaration, '$1x').replaceAll(`"${name}"`, `"${name}${RENAMED}"`);
}

function declareReading({ sensors, readThrough, hasInterval }, name, resources, declare) {
  const [first] = sensors;
  const bound = (device) => `max="${HIGHEST_READING * device.perDegree}"`;
  for (const device of sensors) {
    const attributes = [readThrough !== 'alias' && bound(device), hasInterval && `interval="${INTERVAL}s"`];
    resources.push(device.declareSensor(sensorName(device), attributes.filter(Boolean).join(' ')));
  }
  const target = `resource="${sensorName(first)}"`;
  const inMillidegrees = (device, as) => {
    const member = `<resource name="${sensorName(device)}" weight="${1000 / device.perDegree}"/>`;
    return declare(as, 'linear', 'offset="0"', member);
  };

  if (readThrough === 'nothing') return { name: sensorName(first), perDegree: first.perDegree };
  if (readThrough === 'linear') return { name: inMillidegrees(first, name), perDegree: 1000 };
  if (readThrough === 'union') {
    const member = (device) =>
      device.perDegree === 1000 ? sensorName(device) : inMillidegrees(device, `${device.name}-mC`);
    return { name: declare(name, 'union', '', membersOf(sensors.map(member))), perDegree: 1000 };
  }
  const settings = { alias: bound(first), deadband: `size="${first.perDegree}"`, smooth: `time="${SMOOTH_TIME}s"` };
  return { name: declare(name, readThrough, `${target} ${settings[readThrough]}`), perDegree: first.perDegree };
}

/** Returns a function from a share of the range to the `<value>` elements that ask for it. */
function declareWriting({ outputs, writeThrough, notice }, index, declare) {
  const names = outputs.map((device) => {
    const name = `${device.name}-for-control${index}`;
    // A deadband takes numbers, and would hide a level's value from an output that another control has written since.
    const isPlain =
      writeThrough === 'nothing' || device.isRawFile || (writeThrough === 'deadband' && device.lastWriteStands);
    if (isPlain) return device.name;
    if (writeThrough === 'union') return declare(name, 'union', '', membersOf([device.name]));
    return declare(name, writeThrough, `resource="${device.name}" ${writeThrough === 'deadband' ? 'size="0"' : ''}`);
  });
  if (notice === 'echo') declare(`notice${index}`, 'echo', '');
  if (notice === 'intent') declare(`notice${index}`, 'intent', '', 'com.example.HOT');
  const told = notice ? `<value resource="notice${index}">level</value>` : '';
  return (share) => outputs.map((device, each) => device.valuesFor(names[each], share)).join('') + told;
}

/** A level that halts also cools more than any other. */
function levelsOf({ topLevel }, halts, valuesFor) {
  const last = halts ? topLevel + 1 : topLevel;
  return Array.from({ length: last + 1 }, (_, level) => {
    const power = Math.round(5000 - (4000 * level) / last);
    const off = level > topLevel ? '<value resource="off"/>' : '';
    return `<mitigation level="${level}" power="${power}">${valuesFor(level / last)}${off}</mitigation>`;
  });
}
