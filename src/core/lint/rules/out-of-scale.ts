import { changesUnit, inputsBehind, isProgramSensor, resourcesBehind } from '../../config/resources.js';
import type { Config, Resource } from '../../config/types.js';
import { PER_DEGREE } from '../../config/units.js';
import { SensorGraph } from '../../engine/sensors.js';
import { faultsOf } from '../analysis/graph.js';
import { fixedUnit, isTemperature, sameScaleAs, setPoints, watchersBySensor } from '../analysis/scale.js';
import type { Rule } from '../rule.js';

/** In °C: from a cool room to more than any part stands. */
const [COOL, HOT] = [20, 125];

/** Tools that print a temperature in degrees. */
const PRINTS_DEGREES = /(^|[\s/])(nvidia-smi|rocm-smi|vcgencmd|smartctl|hddtemp|ipmitool|sensors)(\s|$)/;
/** A script around such a tool may convert by itself. */
const MAY_CONVERT = /\*|00|e3|\b(tr|sed)\b|\|\s*\S*\//;

/** What a converted sensor reads when all behind it is cool, and when all is hot. */
interface Span {
  converter: Resource;
  cool: number;
  hot: number;
  hint: string;
}

export const outOfScale: Rule = {
  code: 'out-of-scale',
  severity: 'warning',
  summary: 'A weight, an offset or a scale takes a sensor out of the reach of its thresholds.',
  *check(config) {
    if (faultsOf(config).length > 0) return;
    for (const [sensor, watchers] of watchersBySensor(config)) {
      const span = sumSpan(config, sensor) ?? programSpan(config, sensor);
      if (!span || !isTemperature(config, sensor)) continue;
      const points = watchers.flatMap(setPoints).filter(({ cools }) => cools);
      const [lowest, highest] = [points.sort((a, b) => a.value - b.value)[0], points.at(-1)];
      if (!lowest || !highest) continue;
      const outcome =
        span.hot < lowest.value
          ? `at most ${span.hot} at ${HOT} °C, so it never reaches the ${lowest.value} of line ${lowest.element.line}`
          : span.cool >= highest.value &&
            `at least ${span.cool} at ${COOL} °C, so it is always past the ${highest.value} of line ${highest.element.line}`;
      if (outcome) yield { at: span.converter.element, message: `"${sensor}" reads ${outcome}.`, hint: span.hint };
    }
  },
};

/** From the engine, for a sum of temperatures whose units are known. */
function sumSpan(config: Config, sensor: string): Span | undefined {
  const converter = sameScaleAs(config, sensor).find(changesUnit);
  if (!converter || !inputsBehind(config, sensor).every(fixedUnit)) return undefined;
  const unbounded = resourcesBehind(config, sensor).map((each) => ({ ...each, min: -Infinity, max: Infinity }));
  const resourceByName = new Map(unbounded.map((each) => [each.name, each]));
  const [cool, hot] = [COOL, HOT].map((degrees) => {
    const graph = new SensorGraph({ ...config, resourceByName, configurations: [], governors: [] }, undefined);
    const sum = graph.add(sensor);
    const readings = graph.inputs.map(({ resource }) => degrees * PER_DEGREE[fixedUnit(resource)!]);
    graph.update(0, readings, []);
    return sum?.value ?? NaN;
  }) as [number, number];
  // A sum that falls as it gets hotter, or that does not move, is a margin or a difference.
  if (!(hot > cool)) return undefined;
  return { converter, cool, hot, hint: 'Check its weights and its offset. A weight is a factor, so 70% is 0.7.' };
}

/** A program may print anything from whole degrees to millidegrees. Only its name says that it is a temperature. */
function programSpan(config: Config, sensor: string): Span | undefined {
  const [converter, other] = inputsBehind(config, sensor);
  if (!converter || other || !isProgramSensor(converter)) return undefined;
  const printsDegrees = isToolInDegrees(converter.words);
  if (converter.scale === 1 && !printsDegrees) return undefined;
  const saysHeat = converter.unit !== undefined || /temp|therm/i.test([converter.name, ...converter.words].join());
  if (!saysHeat || sameScaleAs(config, sensor).some(changesUnit)) return undefined;
  const [cool, hot] = [COOL * converter.scale, HOT * (printsDegrees ? 1 : PER_DEGREE.mC) * converter.scale];
  return {
    converter,
    cool,
    hot,
    hint: 'What the program prints is multiplied by scale. Write the thresholds in the unit that results: scale="1000" makes millidegrees of degrees.',
  };
}

function isToolInDegrees([program = '', ...rest]: readonly string[]): boolean {
  const script = rest.join(' ');
  return (
    PRINTS_DEGREES.test(program) || (/sh$/.test(program) && PRINTS_DEGREES.test(script) && !MAY_CONVERT.test(script))
  );
}
