import { chmodSync, copyFileSync, mkdirSync, rmSync } from 'node:fs';
import { read, report, settingsOnce, until, write } from './machine.js';
import { haltWithHungShutdown, journal, run } from './systemd.js';

// Like the real one, this makes its node if it may, and then opens it. No driver has that number here, so an open that
// the sandbox lets through fails with ENXIO.
write(
  '/usr/local/bin/nvidia-smi',
  `#!/bin/sh
[ -e /dev/nvidiactl ] || mknod /dev/nvidiactl c 195 255 2>/dev/null
answer=$(head -c0 /dev/nvidiactl 2>&1)
case $answer in *'No such device or address') ;; *) echo "$answer"; exit 9 ;; esac
head -c0 /dev/ttyS0 2>&1 | grep . >>/run/thermanager/other-device
cat /run/gpu-temperature
`,
);
chmodSync('/usr/local/bin/nvidia-smi', 0o755);
write('/run/gpu-temperature', '85\n');

const [sensor] = /<resource name="gpu" type="command"[^]*?<\/resource>/.exec(read('/project/docs/service.md'));
write(
  '/etc/thermanager.xml',
  `<thermanager>
  <resources>
    ${sensor.replace('type="command"', '$& timeout="60s"')}
    <resource name="fan" type="pwm" chip="labfan" channel="pwm1"/>
  </resources>
  <control name="fan"><levels resource="fan" from="100" to="200" count="2"/></control>
  <configuration sensor="gpu">
    <threshold><mitigation name="fan" level="0"/></threshold>
    <threshold trigger="80000" clear="75000"><mitigation name="fan" level="1"/></threshold>
  </configuration>
</thermanager>`,
);

await report('plain', async () => {
  run('nvidia-smi');
  run('systemctl', 'link', '/project/packaging/thermanager.service');
  run('systemctl', 'start', '--no-block', 'thermanager');
  await until(() => journal().includes('No sensor of'));
  run('systemctl', 'stop', 'thermanager');
  return { log: journal() };
});

await report('drop-in', async () => {
  rmSync('/dev/nvidiactl');
  mkdirSync('/etc/systemd/system/thermanager.service.d');
  copyFileSync('/project/packaging/nvidia.conf', '/etc/systemd/system/thermanager.service.d/nvidia.conf');
  run('systemctl', 'daemon-reload');
  const { status, stderr } = run('systemctl', 'start', 'thermanager');
  if (status !== 0) throw new Error(stderr + journal());
  const hot = await settingsOnce({ duty: 200 });
  write('/run/gpu-temperature', '45\n');
  const cool = await settingsOnce({ duty: 100 });
  run('systemctl', 'stop', 'thermanager');
  return { hot, cool, otherDevice: read('/run/thermanager/other-device'), log: journal() };
});

// The guest has to end somehow, so its end is a test too: of the unit as it is shipped.
rmSync('/etc/systemd/system/thermanager.service.d', { recursive: true });
write('/etc/thermanager.xml', read('/project/test/kernel/guest/lab.xml'));
run('systemctl', 'daemon-reload');
await haltWithHungShutdown();
