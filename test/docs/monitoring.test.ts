import { expect, test } from 'vitest';
import { eventually } from '../support/cli.js';
import { raspberryPi4 } from '../support/machines.js';
import { followPage } from '../support/manual/follow.js';
import { installedService } from '../support/manual/systemd.js';

async function hotBoard(session) {
  session.machine.write('sys/class/thermal/thermal_zone0/temp', 76_000);
  session.machine.write('sys/devices/system/cpu/cpufreq/policy0/scaling_governor', 'ondemand\n');
  await session.type('sudo cp example-configs/raspberry-pi.xml /etc/thermanager.xml');
  await session.type('sudo systemctl start thermanager');
  await eventually(() => expect(session.service.output()).toContain('cpu = '));
}

test('the monitoring page shows what its commands print', async () => {
  const files = { ...raspberryPi4(), ...installedService() };
  const session = await followPage('docs/monitoring.md', { files, scenes: { 'hot board': hotBoard } });
  await session.type('sudo systemctl stop thermanager');
});
