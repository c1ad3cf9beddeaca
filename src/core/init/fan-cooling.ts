import { driverNamed } from '../devices/drivers/index.js';
import { AUTO } from '../devices/output-rules.js';
import { groupBy } from '../base/group-by.js';
import { fanName, type FoundFan } from './fans.js';
import type { Cooling, HeatSource, PlannedControl, PlannedCurve } from './parts.js';
import type { Protection } from './protection.js';

const TOP_LEVEL = 4;
/** Shares of full speed. Any fan starts at `lowest`, and from `nearlyFull` on there is no room for steps. */
const DUTY = { idle: 0.4, lowest: 0.5, nearlyFull: 0.92 };
/** Floors are rounded up to this many duty steps, so that fans with like curves share a control. */
const FLOOR_STEP = 5;
/** In °C. From here on the air itself calls for full speed. */
const HOTTEST_AIR = 55;

/** Degrees below the point where the processor is slowed. */
const FULL_SPEED_MARGIN = { usual: 10, lastMoment: 2 };
const RAMP_SPAN = 8;
const SMOOTHING = '10s';
/** Many processors touch their limit in every burst, which is over before a fan could help. */
const BURST_SMOOTHING = '1500ms';
/** In °C. Taking a fan over cools a lot, and must not by itself be the reason to hand it back. */
const HYSTERESIS = { steps: 10, fullOnly: 15 };

type Duties = Pick<PlannedControl, 'idle' | 'from' | 'to' | 'comment'>;

/** `fullAt` is the processor's temperature from which every fan runs at full speed at once. */
function dutiesOf({ chip, fullDuty: to, duty, hasFirmware, curve }: FoundFan, fullAt: number): Duties {
  const firstLevel = (floor: number) => {
    const from = Math.ceil(Math.max(floor, to * DUTY.lowest) / FLOOR_STEP) * FLOOR_STEP;
    return from > to * DUTY.nearlyFull ? to : from;
  };
  if (!hasFirmware) {
    // Its job is known, and a driver starts such a fan at full speed only for want of a better guess.
    const mayIdle = driverNamed(chip.name).coolsProcessor && duty! > to * DUTY.idle;
    const idle = mayIdle ? Math.ceil(to * DUTY.idle) : duty!;
    const comment = `No firmware drives this, so it idles at ${mayIdle ? 'a duty at which any fan turns' : 'the duty that init found it at'}.`;
    return { idle, from: firstLevel(idle + (to - idle) / TOP_LEVEL), to, comment };
  }
  if (!curve) {
    const comment = 'What the firmware would do cannot be told, so only full speed is sure to be no slower.';
    return { idle: AUTO, from: to, to, comment };
  }
  const floor = curve.dutyAt(curve.air ? HOTTEST_AIR : fullAt);
  const from = firstLevel(Math.max(floor, duty ?? 0));
  const where = curve.air ? `with the air at ${HOTTEST_AIR} °C` : `at ${fullAt} °C`;
  let comment = `No level is slower than the firmware's curve ${where}.`;
  if (from > firstLevel(floor))
    comment = 'No level is slower than init found it. If the machine was busy, run init again.';
  else if (from === to) comment = `The firmware's curve is near full speed ${where}, so any less could be slower.`;
  return { idle: AUTO, from, to, comment };
}

function fanControls(fans: FoundFan[], fullAt: number): PlannedControl[] {
  const groups = [...groupBy(fans, (fan) => JSON.stringify(dutiesOf(fan, fullAt))).values()];
  const isOneChip = fans.every(({ chip }) => chip === fans[0]!.chip);
  const nameOf = ({ chip, channel }: FoundFan) => `${isOneChip ? '' : `${chip.name} `}${fanName(channel)}`;
  return groups.map((group) => ({
    name: group.length === 1 ? nameOf(group[0]!) : 'fans',
    outputs: group.map((fan) => ({ name: nameOf(fan), selector: fan.selector })),
    ...dutiesOf(group[0]!, fullAt),
  }));
}

/** Keeps the levels of a fan whose firmware follows the air from being slower than that. */
function airCurves(fans: FoundFan[]): PlannedCurve[] {
  const byPlace = new Map(fans.flatMap(({ curve }) => (curve?.air ? [[curve.air.place, curve.air] as const] : [])));
  if (byPlace.size === 0) return [];
  const comment = 'With the air hotter than this, the firmware might ask for more than the first level.';
  return [{ comment, source: { name: 'air', sensors: [...byPlace.values()] }, from: HOTTEST_AIR, to: HOTTEST_AIR }];
}

/**
 * Fans stay with their firmware until something is hot. A fan that has been taken over no longer follows the firmware,
 * so its first level is what the firmware would give at the hottest, short of where we go to full speed ourselves.
 */
export function fanCooling(
  fans: FoundFan[],
  processor: HeatSource[],
  { by, slowedAt, offset = 0 }: Protection,
  otherCurves: PlannedCurve[],
): Cooling {
  const fullAt = slowedAt - (by === 'itself' ? FULL_SPEED_MARGIN.usual : 0);
  const controls = fanControls(fans, fullAt + offset);
  const hasSteps = controls.some(({ from, to }) => from < to);
  // Without steps there is no floor to keep, and a processor that protects itself can be left its bursts.
  const isLate = !hasSteps && by === 'itself';
  const atOnce = isLate ? slowedAt - FULL_SPEED_MARGIN.lastMoment : fullAt;
  const to = isLate ? fullAt + RAMP_SPAN / 2 : fullAt;
  const curves = processor.flatMap((source): PlannedCurve[] => [
    {
      comment: `Lasting heat speeds the fans up before the processor is slowed, at ${slowedAt} °C.`,
      source,
      smoothing: SMOOTHING,
      from: to - RAMP_SPAN,
      to,
      hysteresis: hasSteps ? HYSTERESIS.steps : HYSTERESIS.fullOnly,
    },
    {
      comment: `At ${atOnce} °C they ${isLate ? 'wait only for a burst to pass' : 'do not wait for the average'}.`,
      source,
      smoothing: isLate ? BURST_SMOOTHING : undefined,
      from: atOnce,
      to: atOnce,
    },
  ]);
  curves.push(...otherCurves, ...(hasSteps ? airCurves(fans) : []));
  return { controls, topLevel: TOP_LEVEL, governors: curves, hold: '30s', fall: '5s' };
}
