import { CHIP, DUTY, MODE } from './board.js';

export const TACH = `${CHIP}/fan1_input`;

/**
 * Gives the board's fan a rotor and a tachometer, which is refreshed once a second. It starts after half a second at
 * `startsAt` or more, and stops below `turnsFrom`. Its firmware runs it at `firmwareDuty`.
 */
export function turningFan({ sysfs }, { startsAt = 110, turnsFrom = 40, firmwareDuty = 120, tach = TACH } = {}) {
  const duty = () => (sysfs.get(MODE) === '1' ? Number(sysfs.get(DUTY)) : firmwareDuty);
  const fan = { isBlocked: false, isTurning: duty() >= startsAt };
  let [pushed, ticks] = [0, 0];
  const show = () => sysfs.set(tach, fan.isTurning ? 300 + duty() * 6 : 0);
  show();
  setInterval(() => {
    pushed = duty() >= startsAt ? pushed + 1 : 0;
    fan.isTurning = !fan.isBlocked && (fan.isTurning ? duty() >= turnsFrom : pushed >= 5);
    if (++ticks % 10 === 0) show();
  }, 100);
  return fan;
}

/** The fan gets `duties[0]` when cool, and the next ones from 50, 60 and 70 °C. */
export function fanConfig(duties, { fan = '', resources = '', rest = '', chip = 'nct6775' } = {}) {
  const levels = duties.map(
    (duty, level) => `<mitigation level="${level}"><value resource="fan">${duty}</value></mitigation>`,
  );
  const thresholds = duties.map((_, level) => {
    const edges = level === 0 ? '' : `trigger="${40000 + level * 10000}" clear="${38000 + level * 10000}"`;
    return `<threshold ${edges}><mitigation name="fan" level="${level}"/></threshold>`;
  });
  return `<thermanager>
  <resources>
    <resource name="soc" type="tz" zone="soc"/>
    <resource name="fan" type="pwm" chip="${chip}" channel="pwm1" ${fan}/>${resources}
  </resources>
  <control name="fan">${levels.join('')}</control>
  <configuration sensor="soc">${thresholds.join('')}</configuration>${rest}
</thermanager>`;
}
