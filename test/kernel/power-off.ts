import { expect } from 'vitest';

/** Judges the console of a guest whose shutdown ran into guest/hang.sh. */
export function expectForcedPowerOff(output) {
  expect(output).toMatch(/STOP HANGS, DAEMONS LEFT: 0[^]*reboot: Power down/);
  // What hangs ignores SIGTERM too, so only the last stage can end it before systemd's own time runs out.
  expect(output).not.toMatch(/HARDWARE PROTECTION|GUEST GAVE UP|systemd-shutdown\[1\]: Powering off/);
}

/** Judges the console of a guest under busybox's init. */
export function expectOrderlyPowerOff(output) {
  expect(output).toMatch(/HALT EXPECTED[^]*ORDERLY SHUTDOWN[^]*reboot: Power down/);
  expect(output).toMatch(/CAP AT POWER-OFF 600000/);
  expect(output).not.toMatch(/HARDWARE PROTECTION|GUEST GAVE UP/);
}
