import { PlantModel } from './model.js';
import type { Plant } from './types.js';

export const DEMO_CYCLE_SECONDS = 18;
const BUSY_SECONDS = 10;
const IDLE_LOAD = 0.04;
const START_CELSIUS = 42;

const ZONE = 'sys/class/thermal/thermal_zone0';
const POLICY = 'sys/devices/system/cpu/cpufreq/policy0';
const FAN = 'sys/class/hwmon/hwmon0';

const FULL_DUTY = 255;
const FULL_RPM = 5000;
const MANUAL_MODE = 1;
const AUTOMATIC_MODE = 2;
const JIFFIES_PER_SECOND = 100;

const LEVELS = [
  { mhz: 600, watts: 2.4 },
  { mhz: 1000, watts: 3.8 },
  { mhz: 1400, watts: 5.6 },
  { mhz: 1800, watts: 8 },
];

/** Far lighter than a real board, so that a whole cycle can be watched. */
const PLANT: Plant = {
  version: 1,
  ambient: 25,
  nodes: [
    { name: 'die', capacity: 0.25 },
    { name: 'heatsink', capacity: 0.2 },
  ],
  links: [
    { from: 'die', to: 'heatsink', resistance: 3 },
    { from: 'heatsink', to: 'ambient', resistance: 9 },
  ],
  sensors: [{ name: 'soc', node: 'die', noise: 0.1, step: 0.1 }],
  sources: [{ name: 'cpu', node: 'die', idleWatts: 0.8, levels: LEVELS }],
  fans: [{ name: 'fan', from: 'heatsink', to: 'ambient', resistance: 6.5 }],
};

export const DEMO_CONFIG = `<?xml version="1.0" encoding="UTF-8"?>
<!-- The demo board: the fan first, then the frequency cap. -->
<thermanager>
  <resources>
    <resource name="soc" type="tz" zone="cpu-thermal" unit="mC"/>
    <resource name="fan" type="pwm" chip="demofan" channel="pwm1"/>
    <resource name="cpu" type="cpufreq">/${POLICY}</resource>
    <resource name="power-off" type="halt" delay="5"/>
  </resources>

  <control name="fan">
    <levels resource="fan" from="0" to="255" count="3"/>
  </control>
  <control name="cpu">
    <levels resource="cpu" from="1800000" to="600000" count="4"/>
  </control>
  <control name="shutdown">
    <mitigation level="off"/>
    <mitigation level="1"><value resource="power-off"/></mitigation>
  </control>

  <configuration sensor="soc">
    <threshold><mitigation name="fan" level="off"/></threshold>
    <threshold trigger="58000" clear="53000"><mitigation name="fan" level="1"/></threshold>
    <threshold trigger="66000" clear="60000"><mitigation name="fan" level="2"/></threshold>
  </configuration>
  <configuration sensor="soc">
    <threshold><mitigation name="cpu" level="off"/></threshold>
    <threshold trigger="72000" clear="64000"><mitigation name="cpu" level="1"/></threshold>
    <threshold trigger="76000" clear="68000"><mitigation name="cpu" level="2"/></threshold>
    <threshold trigger="85000" clear="78000"><mitigation name="cpu" level="3"/></threshold>
  </configuration>
  <configuration sensor="soc">
    <threshold><mitigation name="shutdown" level="off"/></threshold>
    <threshold trigger="105000" clear="95000"><mitigation name="shutdown" level="1"/></threshold>
  </configuration>
</thermanager>`;

type Files = Record<string, string | number>;

/** A made-up board, as the contents of its files. It is busy for the first part of each cycle. */
export class DemoBoard {
  private readonly model = new PlantModel(PLANT, { seed: 1 });
  private time = 0;
  private busySeconds = 0;

  constructor() {
    this.model.network.temperatures.fill(START_CELSIUS, 0, PLANT.nodes.length);
  }

  get loaded(): boolean {
    return this.time % DEMO_CYCLE_SECONDS < BUSY_SECONDS;
  }

  /** `read` gives the number in a file, or NaN while it is being written. */
  advance(seconds: number, read: (file: string) => number): void {
    const { model } = this;
    const capKhz = read(`${POLICY}/scaling_max_freq`);
    const mode = read(`${FAN}/pwm1_enable`);
    const duty = mode === MANUAL_MODE ? read(`${FAN}/pwm1`) : 0;
    if (!Number.isNaN(capKhz)) model.sources[0]!.capMhz = capKhz / 1000;
    if (!Number.isNaN(mode + duty)) model.setFan(0, duty / FULL_DUTY);

    const load = this.loaded ? 1 : IDLE_LOAD;
    model.setLoad(load);
    model.network.advance(seconds);
    this.time += seconds;
    this.busySeconds += load * seconds;
  }

  /** The files that the board writes once: its description, and the settings that are the daemon's to change. */
  fixedFiles(): Files {
    const khz = LEVELS.map(({ mhz }) => mhz * 1000);
    const trips = { active: 58_000, passive: 72_000, critical: 115_000 };
    const tripFiles = Object.entries(trips).flatMap(([type, temperature], index): [string, string | number][] => [
      [`${ZONE}/trip_point_${index}_type`, type],
      [`${ZONE}/trip_point_${index}_temp`, temperature],
    ]);
    return {
      ...Object.fromEntries(tripFiles),
      [`${ZONE}/type`]: 'cpu-thermal',
      [`${ZONE}/mode`]: 'enabled',
      [`${ZONE}/policy`]: 'user_space',
      [`${POLICY}/affected_cpus`]: 0,
      [`${POLICY}/related_cpus`]: 0,
      [`${POLICY}/scaling_governor`]: 'performance',
      [`${POLICY}/scaling_available_frequencies`]: khz.join(' '),
      [`${POLICY}/cpuinfo_min_freq`]: Math.min(...khz),
      [`${POLICY}/cpuinfo_max_freq`]: Math.max(...khz),
      [`${POLICY}/scaling_min_freq`]: Math.min(...khz),
      [`${POLICY}/scaling_max_freq`]: Math.max(...khz),
      [`${FAN}/name`]: 'demofan',
      [`${FAN}/pwm1`]: 0,
      [`${FAN}/pwm1_enable`]: AUTOMATIC_MODE,
    };
  }

  liveFiles(): Files {
    const { model, time, busySeconds } = this;
    const [busy, idle] = [busySeconds, time - busySeconds].map((seconds) => Math.round(seconds * JIFFIES_PER_SECOND));
    const jiffies = `${busy} 0 0 ${idle} 0 0 0 0 0 0`;
    return {
      [`${ZONE}/temp`]: Math.round(model.read(0) * 1000),
      [`${POLICY}/scaling_cur_freq`]: Math.round(model.sources[0]!.mhz * 1000),
      [`${FAN}/fan1_input`]: Math.round(model.fans[0]!.speed * FULL_RPM),
      'proc/stat': `cpu  ${jiffies}\ncpu0 ${jiffies}`,
    };
  }
}
