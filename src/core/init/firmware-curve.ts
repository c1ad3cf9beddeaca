import { driverNamed } from '../devices/drivers/index.js';
import type { Chip } from '../discovery/hwmon.js';
import { captured, type Reader } from '../discovery/reader.js';
import { chipSensors, type FoundSensor, placeOf } from './sensors.js';

/** The duty that a chip gives a fan by itself. It never falls as the temperature rises. */
export interface FirmwareCurve {
  dutyAt: (celsius: number) => number;
  /** The sensor of the case's air, if it follows that. Otherwise it follows the processor, or something cooler. */
  air?: FoundSensor;
}

interface Point {
  celsius: number;
  duty: number;
}

const AIR = /^(SYSTIN|system|motherboard)/i;
const PROCESSOR = /CPU|PECI|SMBUSMASTER|TSI/i;
/** In °C. What reads more is not the air, whatever its label. */
const WARMEST_USUAL_AIR = 45;
const SLOPE_STEPS_PER_DUTY = 8;

/** Outside its points it errs high: level with the first, and at full speed beyond the last. */
function through(points: Point[], fullDuty: number): FirmwareCurve['dutyAt'] {
  return (celsius) => {
    const next = points.findIndex((point) => point.celsius >= celsius);
    if (next < 0) return fullDuty;
    const high = points[next]!;
    const low = points[next - 1];
    const share = low ? (high.celsius - celsius) / (high.celsius - low.celsius) : 0;
    const passed = points.filter((point) => point.celsius <= celsius).map(({ duty }) => duty);
    return Math.ceil(Math.max(high.duty - share * (high.duty - (low?.duty ?? 0)), ...passed));
  };
}

async function readPoints(
  reader: Reader,
  { path }: Chip,
  channel: string,
  firstDuty?: number,
): Promise<Point[] | undefined> {
  const read = (name: string) => reader.integer(`${path}/${channel}_auto_${name}`);
  const numbers = captured(reader.sysfs.list(path), new RegExp(`^${channel}_auto_point(\\d+)_temp$`));
  const pairs = await Promise.all(
    numbers.map(async (number) => [await read(`point${number}_temp`), await read(`point${number}_pwm`)] as const),
  );
  const points = pairs.flatMap(([raw, duty]) => (raw === null || duty === null ? [] : { celsius: raw / 1000, duty }));
  if (points.length > 0) {
    return points.length === pairs.length ? points.sort((a, b) => a.celsius - b.celsius) : undefined;
  }

  // Some chips have a start and a slope instead. Point 2 is where that begins, and from point 3 they run at full speed.
  const [shown, slope, start, end] = await Promise.all(['start', 'slope', 'point2_temp', 'point3_temp'].map(read));
  // The start shares its register with the manual duty, so a daemon overwrites it.
  const duty = firstDuty ?? shown;
  if (typeof duty !== 'number' || typeof slope !== 'number' || !start || !end || end <= start) return undefined;
  return [
    { celsius: start / 1000, duty },
    { celsius: end / 1000, duty: duty + (((end - start) / 1000) * slope) / SLOPE_STEPS_PER_DUTY },
  ];
}

/** Nothing unless the chip shows all that decides the duty in this mode. `firstDuty` is what a daemon found. */
export async function readFirmwareCurve(
  reader: Reader,
  chip: Chip,
  channel: string,
  mode: number | null,
  firstDuty?: number,
): Promise<FirmwareCurve | undefined> {
  const { curveMode, fullDuty } = driverNamed(chip.name);
  if (mode !== curveMode) return undefined;
  const [points, input, secondInput] = await Promise.all([
    readPoints(reader, chip, channel, firstDuty),
    reader.integer(`${chip.path}/${channel}_temp_sel`),
    reader.integer(`${chip.path}/${channel}_weight_temp_sel`),
  ]);
  const label = chip.temperatures.find((each) => each.channel === `temp${input}`)?.label;
  const sensor = chipSensors(reader.sysfs, chip).find(({ place }) => place === placeOf(chip, `temp${input}`));
  const air = AIR.test(label ?? '') && sensor && sensor.celsius <= WARMEST_USUAL_AIR ? sensor : undefined;
  if (!points || secondInput || (label && !air && !PROCESSOR.test(label))) return undefined;
  return { dutyAt: through(points, fullDuty), air };
}
