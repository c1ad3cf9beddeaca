const FAN = /fan|^TFN\d|pwm|blower|pump|^max665\d|^emc23/i;
const THROTTLE = /cpu|processor|cluster|freq|gpu|clamp|idle|hotplug|pause/i;

/** What a cooling device does, by its type. `other` is a dimmed screen, a fixed margin, or anything unknown. */
export function coolingRoleOf(type = ''): 'fan' | 'throttle' | 'other' {
  if (FAN.test(type)) return 'fan';
  return THROTTLE.test(type) ? 'throttle' : 'other';
}
