// A machine and a config with something private in every place where such a thing has been seen.
import { chip, under } from './hardware.js';
import { dmi, header } from './machines.js';

export const PLANTED = [
  ...['wolkenkuckuck', 'example.org', 'buildbot', 'ottoline', 'Zebulon', 'perpetua', 'fileserver'],
  ...['PF3K9X2L', '4c4c4544-0042', 'S5GXNX0T7', 'WD-WCC7K1', '50014ee2b9', 'BAT77120', 'KRK55AA91', '0316a2794cff'],
  ...['a4:c1:38', 'a4_c1_38', 'F0T2147QX', '00e04c680a1b', '192.168.7.20'],
  ...['hunter2', 'tok_9f8', 'p&amp;ss', 'p&ss', 'cdatasecret', 'commentsecret', 'valuesecret', 'attrsecret'],
  ...['elementsecret', 'filesecret', 'linesecret', 'exitsecret', 'ignoresecret', 'urlsecret', '701234567'],
];

const battery = (id, files = {}) => under(`sys/class/power_supply/${id}`, { type: 'Battery', capacity: 80, ...files });

export const privateMachine = () => ({
  'etc/hostname': 'wolkenkuckuck.example.org\n',
  'etc/passwd': 'root:x:0:0::/root:/bin/sh\nperpetua:x:1000:1000::/home/perpetua:/bin/sh\n',
  'etc/os-release': `# ${'-'.repeat(300)}\nPRETTY_NAME="Debian GNU/Linux 13 (trixie)"\n`,
  'proc/sys/kernel/osrelease': '6.12.9-wolkenkuckuck\n',
  'proc/version': 'Linux version 6.12.9 (buildbot@wolkenkuckuck)\n',
  'proc/412/comm': 'fancontrol\n',
  ...dmi('ASUS', 3, {
    product_name: 'Desktop PF3K9X2L',
    product_serial: 'PF3K9X2L',
    product_uuid: '4c4c4544-0042-3510-8052-b4c04f4e4d32',
  }),
  ...chip(0, 'nct6798', { temp1_input: 40_000, ...header(1, 80, 900) }, 'platform/nct6775.656'),
  'sys/devices/platform/nct6775.656/driver': { link: '../../../bus/platform/drivers/nct6775' },
  'sys/bus/platform/drivers/nct6775/bind': '',
  ...chip(1, 'nvme', { temp1_input: 40_000, temp1_label: 'S5GXNX0T712345' }, 'pci0000:00/nvme/nvme0'),
  'sys/devices/pci0000:00/nvme/nvme0/serial': 'S5GXNX0T712345    \n',
  ...chip(2, 'w1_slave_temp', { temp1_input: 21_000 }, 'w1_bus_master1/28-0316a2794cff'),
  ...chip(3, 'hid_a4_c1_38_0b_5e_77_battery', { temp1_input: 25_000 }),
  ...chip(4, 'kraken2023', { temp1_input: 30_000, temp1_label: 'Loop KRK55AA91' }, 'usb1/1-9/0003:1E71:300E.0004'),
  'sys/devices/usb1/1-9/serial': 'KRK55AA91\n',
  ...chip(5, 'enx00e04c680a1b', { temp1_input: 50_000 }),
  ...battery('BAT0', { serial_number: 'BAT77120' }),
  ...battery('ps-controller-battery-a4:c1:38:0b:5e:78'),
  ...battery('hid-F0T2147QXYZ-battery'),
  'run/inlet': 'curl: cannot log in with filesecret\n',
});

export const privateConfig = () => `<?xml version="1.0"?>
<!-- The BMC's password
     is commentsecret. -->
<thermanager>
  <resources>
    <resource name="board" type="hwmon" chip="nct6798" channel="temp1" password="attrsecret"/>
    <resource name="fan" type="pwm" chip="nct6798" channel="pwm9"/>
    <resource name="wolkenkuckuck-inlet" type="sysfs-ro">/run/inlet</resource>
    <resource name="ottoline's" type="sysfs-ro">/home/Zebulon/temp</resource>
    <resource name="perpetua-room" type="sysfs-ro">/mnt/fileserver/temp</resource>
    <resource name="at-192.168.7.20, 192.168.7.20" type="sysfs-ro">/dev/disk/by-id/ata-WDC_WD40_WD-WCC7K1234567</resource>
    <resource name="wwn-0x50014ee2b9123456" type="sysfs-ro">/sys/bus/w1/devices/28-0316a2794cff/temperature</resource>
    <resource name="BAT77120" type="sysfs-ro">/sys/class/power_supply/hid-a4:c1:38:0b:5e:77-battery/temp</resource>
    <resource name="web" type="sysfs-ro">https://example.org/read/urlsecret</resource>
    <resource name="shared" type="sysfs-ro">/dev/shm/fileserver/temp</resource>
    <resource name="bmc" type="command">
      <arg>/home/ottoline/bin/ipmitool</arg><arg>-H</arg><arg>192.168.7.20</arg><arg>-P</arg><arg>hunter2</arg>
      <arg>p&amp;ss</arg><arg><![CDATA[<cdatasecret>]]></arg><arg>https://example.org/?token=tok_9f8</arg>
    </resource>
    <resource name="page" type="exec" on-exit="exitsecret"><arg>curl -u "me:linesecret" p&amp;ss</arg></resource>
    <resource name="all" type="union">
      <resource name="board"/><resource name="wolkenkuckuck-inlet"/><resource name="ottoline's"/>
      <resource name="perpetua-room"/><resource name="at-192.168.7.20, 192.168.7.20"/><resource name="BAT77120"/>
      <resource name="wwn-0x50014ee2b9123456"/><resource name="bmc"/>
    </resource>
  </resources>
  <mqtt name="elementsecret">elementsecret</mqtt>
  <!-- thermanager-ignore no-default ignoresecret -->
  <control name="fan">
    <mitigation level="off"><value resource="fan">80</value><value resource="page">+46701234567</value></mitigation>
    <mitigation level="1"><value resource="fan">255</value><value resource="page">valuesecret</value></mitigation>
  </control>
  <configuration sensor="all">
    <threshold trigger="60000" clear="55000"><mitigation name="fan" level="1"/></threshold>
  </configuration>
</thermanager>`;
