import { beforeAll, expect, test } from 'vitest';
import { boot } from './lab.js';

let output;
beforeAll(async () => {
  output = await boot('amd64', 'busybox-init', {}, { SCRIPT: 'android.sh' });
});

test("in a phone's tree, a mistake in the service's flags reaches the log", () => {
  expect(output).toMatch(/^LOGCAT E There is no flag --intervall/m);
});

test('with no flags it keeps its state in /dev, logs, and is restored after a SIGKILL', () => {
  expect(output).toMatch(/^LOGCAT I cpu starts at level 1/m);
  expect(output).toMatch(/^STATE: .*lock-.*state\.json[^]*^RESTORED CAP 1800000[^]*^LOGCAT I Restored fan/m);
  expect(output).not.toMatch(/GAVE UP ON/);
});

test('an intent is sent through an "am" without "#!", though there is no /bin/sh', () => {
  expect(output).toMatch(/^AM broadcast -a lab.HEAT -e notice hot/m);
});

test('a halt asks init, and then the kernel itself', () => {
  expect(output).toMatch(
    /^SETPROP sys.powerctl shutdown,thermal[^]*CAP BEFORE THE DEADLINE 600000[^]*reboot: Power down/m,
  );
  expect(output).not.toMatch(/ORDERLY SHUTDOWN|HARDWARE PROTECTION|GUEST GAVE UP/);
});
