import { beforeAll, expect, test } from 'vitest';
import { PROJECT } from '../support/files.js';
import { boot, resultIn } from './lab.js';

let output;
beforeAll(async () => {
  output = await boot('6.12-amd64', 'systemd-init', { project: PROJECT, usr: '/usr' });
});

test('under systemd, the hardened unit starts, drives the hardware and logs with priorities', () => {
  const { state, hot, notices, log } = resultIn(output, 'install');
  expect(state).toBe('active');
  expect(hot).toEqual({ cap: 1000000, duty: 200, mode: 1, state: 1 });
  expect(log).toMatch(/^Waking on thermal netlink and uevents/m);
  expect(notices).toMatch(/^cpu level 0 -> 1/m);
  expect(notices).not.toMatch(/fan = 200/);
});

test('systemctl reload applies an edited config in the same process', () => {
  expect(resultIn(output, 'reload')).toMatchObject({ status: 0, samePid: true, settings: { duty: 210 } });
});

test('the watchdog leaves a live daemon alone, and has a stuck one restored and restarted', () => {
  const { restartsWhileWell, settings, log } = resultIn(output, 'watchdog');
  expect(restartsWhileWell).toBe(0);
  expect(log).toMatch(/Restored fan to mode 2, duty 90/);
  expect(settings).toMatchObject({ duty: 210, mode: 1 });
});

test('a daemon that obeys SIGABRT is restarted too', () => {
  const { settings, log } = resultIn(output, 'abort');
  expect(log).toMatch(/Stopped by SIGABRT/);
  expect(settings).toMatchObject({ duty: 210, mode: 1 });
});

test('systemctl stop hands the hardware back', () => {
  expect(resultIn(output, 'stop')).toMatchObject({
    result: 'success',
    settings: { cap: 1800000, duty: 90, mode: 2, state: 0 },
  });
});

test('a halt powers off through systemd, and neither the stop nor restore lifts the cooling', () => {
  expect(output).toMatch(/HALT EXPECTED[^]*CAP AT POWER-OFF 600000[^]*reboot: Power down/);
  expect(output).not.toMatch(/HARDWARE PROTECTION/);
});

test('the backup timer lasts to the end of a healthy shutdown, which neither waits for it nor is forced', () => {
  expect(output).toMatch(/CAP AT POWER-OFF[^]*TIMERS AFTER THE KILLS: 1[^]*systemd-shutdown\[1\]: Powering off/);
  expect(output).not.toMatch(/Waiting for process.*therm|Sending SIGKILL to PID/);
});
