/** Three rounds, two seconds apart, at 48, 50 and 71 degrees. */
export const three = (round) => [48, 50, 71].map((celsius, index) => `${round(celsius, index * 2)}\n`).join('');

const timed = (name, column, text) => ({ name, column, text, isTimed: true });
const untimed = (name, column, text) => ({ name, column, text, isTimed: false });
const tabs = (text) => text.replaceAll(' ', '\t');
const green = (text) => `\x1b[0;32m${text}\x1b[0m`;

const chips = (c) => `coretemp-isa-0000
Adapter: ISA adapter
Package id 0:  +${c}.0°C  (high = +80.0°C, crit = +100.0°C)

nvme-pci-0100
Adapter: PCI adapter
temp1:            N/A  (low  = -273.1°C, high = +84.8°C)
                       (crit = +84.8°C)

amdgpu-pci-0300
Adapter: PCI adapter
temp1:        +35.0°C
PPT:         ${c === 48 ? '950.00 mW' : '  1.20 W'}  (cap = 120.00 W)
`;
const chipsAsJson = (c) => ({
  'k10temp-pci-00c3': { Adapter: 'PCI adapter', Tctl: { temp1_input: c, temp1_max: 70 } },
});
const PI_HEADER = 'Time        fake/real   load %cpu %sys %usr %nice %io %irq   Temp    VCore';
const piRow = (c, time) => `${time}: 1500/ 600MHz  0.50  14%   1%  12%   0%   0%   0%  ${c}.0°C  0.8500V`;
const mangoRows = (perSecond) => three((c, s) => `60,16.6,20,90,${c},0,${s * perSecond + 5}`);

/** Made-up logs in the shapes that the tools print. */
export const TOOL_LOGS = [
  timed(
    'tegrastats',
    'cpu',
    three(
      (c, s) =>
        `03-04-2026 12:00:0${s} RAM 900/7620MB (lfb 3x4MB) CPU [5%@729,9%@729,off] GR3D_FREQ 3%@[305,0] cpu@${c}C/40C gpu@-256C VDD_IN 4100mW/4000mW`,
    ),
  ),
  untimed(
    'tegrastats of an AGX Xavier',
    'CPU',
    `Wed Mar  4 12:00:00 UTC 2026\n${three((c) => `RAM 900/15692MB (lfb 9x4MB) CPU [2%@1190,off] EMC_FREQ 0% GR3D_FREQ 0% CPU@${c}C PMIC@100C GPU 0/0 CPU 310/300`)}`,
  ),
  untimed(
    'turbostat',
    'PkgTmp',
    `turbostat version 2024.05.10\n${three((c) => tabs(`Core CPU Busy% Bzy_MHz CoreTmp PkgTmp\n- - 9.5 2700 ${c} ${c}\n0 0 9.0 2600 ${c} ${c}\n0 2 1.0 900\n1 1 9.9 2800 33`))}`,
  ),
  untimed(
    'turbostat --show without CPU',
    'CoreTmp',
    three((c) => tabs(`Busy% CoreTmp\n9.5 ${c}\n9.0 30\n9.9 ${c}`)),
  ),
  timed(
    'turbostat --Summary with its time',
    'PkgTmp',
    tabs(`usec Time_Of_Day_Seconds Busy% PkgTmp\n${three((c, s) => `210 177000000${s}.5 9.5 ${c}`)}`),
  ),
  timed(
    'turbostat under date',
    'PkgTmp',
    three((c, s) => `Wed Mar  4 12:00:0${s} UTC 2026\n${tabs(`CPU PkgTmp\n- ${c}\n0 ${c}`)}`),
  ),
  untimed(
    'nvidia-smi dmon',
    'gtemp',
    `# gpu pwr gtemp mtemp sm mclk pclk\n# Idx W C C % MHz MHz\n${three((c) => `    0  10  ${c}  -  5  405  210`)}`,
  ),
  timed(
    'nvidia-smi dmon -o DT with two GPUs',
    'gtemp@1',
    `#Date Time gpu pwr gtemp\n#YYYYMMDD HH:MM:SS Idx W C\n${three((c, s) => ` 20260304 12:00:0${s} 0 10 30\n 20260304 12:00:0${s} 1 90 ${c}`)}`,
  ),
  timed(
    'nvidia-smi --query-gpu',
    'temperature.gpu',
    three(
      (c, s) =>
        `${s ? '' : 'timestamp, temperature.gpu, temperature.gpu.tlimit\n'}2026/03/04 12:00:0${s}.100, ${c}, ${87 - c}`,
    ),
  ),
  timed(
    'sensors',
    'Package id 0',
    three((c, s) => `=== Wed Mar  4 12:00:0${s} CET 2026 ===\n${chips(c)}`),
  ),
  timed(
    'sensors with the time below',
    'Package id 0',
    three((c, s) => `${chips(c)}\n177000000${s}`),
  ),
  timed(
    'sensors under a date in German',
    'Package id 0',
    three((c, s) => `Mi 4. Mär 12:00:0${s} CET 2026\n${chips(c)}`),
  ),
  timed(
    'sensors through ts',
    'Package id 0',
    three((c, s) => chips(c).replace(/^/gm, `Mar 04 12:00:0${s} `)),
  ),
  untimed(
    'sensors -f in the C locale',
    'temp1',
    three((c) => `acpitz-acpi-0\ntemp1:        +${c}.0 F  (crit = +212.0 F)\n`),
  ),
  untimed(
    'sensors -u',
    'Tctl',
    three((c) => `k10temp-pci-00c3\nAdapter: PCI adapter\nTctl:\n  temp1_max: 70.000\n  temp1_input: ${c}.000\n`),
  ),
  untimed(
    'sensors through grep',
    'Core 1',
    three((c) => `Core 0:  +30.0°C  (high = +80.0°C)\nCore 1:  +${c}.0°C  (high = +80.0°C)`),
  ),
  timed(
    'sensors through grep under date',
    'Core 1',
    three((c, s) => `12:00:0${s}\nCore 0:  +30.0°C  (high = +80.0°C)\nCore 1:  +${c}.0°C  (high = +80.0°C)`),
  ),
  timed(
    'sensors -j',
    'Tctl',
    three((c, s) => `177000000${s}\n${JSON.stringify(chipsAsJson(c), null, 3)}`),
  ),
  timed(
    'sensors -j inside an object',
    'Tctl',
    three((c, s) => JSON.stringify({ at: `2026-03-04T12:00:0${s}Z`, sensors: chipsAsJson(c) })),
  ),
  untimed(
    'sensors -J',
    'Tctl',
    three((c) =>
      JSON.stringify({
        'k10temp-pci-00c3': { temp1: { label: 'Tctl', input: { quantity: 'temperature', unit: '°C', value: c } } },
      }),
    ),
  ),
  timed(
    'ipmitool sdr',
    'CPU Temp',
    three((c, s) => `Time: 177000000${s}\nCPU Temp | ${c} degrees C | ok\nFAN1 | no reading | ns\nVBAT | 0x04 | ok`),
  ),
  untimed(
    'ipmitool sdr elist',
    'Temp@2',
    three(
      (c) =>
        `Inlet Temp | 04h | ok | 7.1 | 21 degrees C\nTemp | 0Eh | ok | 3.1 | 30 degrees C\nTemp | 0Fh | ok | 3.2 | ${c} degrees C`,
    ),
  ),
  untimed(
    'ipmitool sensor',
    'CPU Temp',
    three((c) => `CPU Temp | ${c}.000 | degrees C | ok | na | 5.000 | 95.000\nFAN1 | na | | na | na | na | na`),
  ),
  untimed(
    'ipmitool -c sdr',
    'CPU Temp',
    three((c) => `CPU Temp,${c},degrees C,ok\nFAN1,1400,RPM,ok`),
  ),
  timed(
    'stressberry with brackets',
    'temperature',
    'name: case\ntemperature: [48.0, 50.0,\n  71.0]\ntime: [0.0, 2.0, 4.0]\n',
  ),
  timed(
    'stressberry with dashes',
    'temperature',
    `# by stressberry\nambient: []\ncpu frequency:\n${three(() => '- 600.1')}name: case\ntemperature:\n${three((c) => `- ${c}.0`)}time:\n${three((_, s) => `- ${s}.0`)}`,
  ),
  timed(
    'armbianmonitor',
    'Tcpu',
    `Stop monitoring using [ctrl]-[c]\nTime        CPU    load %cpu %sys %usr %nice %io %irq   Tcpu  C.St.\n\n${three((c, s) => `12:00:0${s}   504 MHz  0.00   0%   0%   0%   0%   0%   0%  ${c}.0 °C  0/4`)}`,
  ),
  timed(
    'sbc-bench',
    'Temp',
    `sbc-bench v0.9.9\n\nSystem health now:\n${PI_HEADER}\n${piRow(71, '00:00:02')}\n\ncopy: 2500.1 MB/s\n\nSystem health while running 7-zip:\n${PI_HEADER}\n${piRow(48, '23:59:58')}\n${piRow(50, '00:00:00')}\n`,
  ),
  timed(
    'MangoHud',
    'cpu_temp',
    `v1\n0.8.1\n-----SYSTEM INFO-----\nos,cpu,gpu\nLinux,A 8-Core,B\n-----FRAME METRICS-----\nfps,frametime,cpu_load,gpu_load,cpu_temp,gpu_temp,elapsed\n${mangoRows(1e9)}`,
  ),
  timed(
    'MangoHud in microseconds',
    'cpu_temp',
    `os,cpu,gpu\nLinux,A,B\nfps,frametime,cpu_load,gpu_load,cpu_temp,gpu_temp,elapsed\n${mangoRows(1e6)}`,
  ),
  timed(
    'bcmstat',
    'Core Temp',
    `  Config: v0.5.5\nMax Freq: | 1200MHz |\n\nTime         ARM Core Temp (Max)  IRQ/s GPUMem Free %total\n======== ======= =============== ====== =========== ======\n${three((c, s) => `12:00:0${s} ${green(' 600Mhz')} ${green(`${c}.00C`)} (${green('80.00C')})  1,204 242M ( 80%)  44.50`)}`,
  ),
  timed('a table in colour', 'temp', `time temp\n${three((c, s) => `${s} ${green(` ${c}`)}`)}`),
  timed('a JSON array', 'temp', `[${three((c, s) => `{"time": ${s}, "temp": ${c}, "fan": NaN},`).slice(0, -2)}]`),
  timed(
    'a JSON array inside an object',
    'temp',
    JSON.stringify({ host: 'pi', rows: [48, 50, 71].map((temp, row) => ({ time: row * 2, temp })) }, null, 1),
  ),
  timed('JSON with a list for each column', 'temp', '{"name": "case", "time": [0, 2, 4], "temp": [48, 50, 71]}'),
  timed(
    'Grafana',
    'cpu',
    `"Series";"Time";"Value"\n${['disk', 'cpu'].map((name) => three((c, s) => `"${name}";"2026-03-04T12:00:0${s}+01:00";${name === 'cpu' ? c : 30}`)).join('')}`,
  ),
  timed(
    'Home Assistant',
    'sensor.cpu',
    `entity_id,state,last_changed\n${three((_, s) => `sensor.room,21,2026-03-04T12:00:0${s + 1}.000Z`)}${three((c, s) => `sensor.cpu,${c},2026-03-04T12:00:0${s}.000Z`)}`,
  ),
  timed(
    "Home Assistant's history as JSON",
    'sensor.cpu',
    JSON.stringify(
      ['sensor.room', 'sensor.cpu'].map((entity_id) =>
        [48, 50, 71].map((c, row) => ({
          entity_id,
          state: `${entity_id === 'sensor.cpu' ? c : 21}`,
          last_changed: `2026-03-04T12:00:0${row * 2}+00:00`,
        })),
      ),
    ),
  ),
  timed(
    'lines that name their sensor in turn',
    'gpu',
    three((c, s) => `12:00:0${s} cpu=30.0\n12:00:0${s} gpu=${c}.0`),
  ),
];
