/** A small made-up board, and a config for it, shared by the daemon's tests. */
export const ZONE = '/sys/class/thermal/thermal_zone0';
export const POLICY = '/sys/devices/system/cpu/cpufreq/policy0';
export const CHIP = '/sys/class/hwmon/hwmon0';
export const TEMP = `${ZONE}/temp`;
export const CAP = `${POLICY}/scaling_max_freq`;
export const DUTY = `${CHIP}/pwm1`;
export const MODE = `${CHIP}/pwm1_enable`;

export function boardFiles(temperature = 40000) {
  return {
    [`${ZONE}/type`]: 'soc',
    [`${ZONE}/mode`]: 'enabled',
    [TEMP]: temperature,
    [CAP]: 1800000,
    [`${POLICY}/cpuinfo_max_freq`]: 2000000,
    [`${CHIP}/name`]: 'nct6775',
    [DUTY]: 77,
    [MODE]: 5,
  };
}

/** The fan speeds up at 60 °C, the CPU slows at 75 and 85, and 105 halts after 5 s. */
export function boardConfig({ sensor = '', watcher = '', cpu = '', fan = '', resources = '', rest = '' } = {}) {
  return `<thermanager>
  <resources>
    <resource name="soc" type="tz" zone="soc" ${sensor}/>
    <resource name="cpu" type="cpufreq" ${cpu}>${POLICY}</resource>
    <resource name="fan" type="pwm" chip="nct6775" channel="pwm1" ${fan}/>
    <resource name="off" type="halt" delay="5"/>${resources}
  </resources>
  <control name="fan"><levels resource="fan" from="100" to="255" count="2"/></control>
  <control name="cpu">
    <mitigation level="off"><value resource="cpu">1800000</value></mitigation>
    <mitigation level="1"><value resource="cpu">1200000</value></mitigation>
    <mitigation level="2"><value resource="cpu">600000</value></mitigation>
    <mitigation level="3"><value resource="cpu">600000</value><value resource="off"/></mitigation>
  </control>
  <configuration sensor="soc" ${watcher}>
    <threshold><mitigation name="cpu" level="off"/><mitigation name="fan" level="off"/></threshold>
    <threshold trigger="60000" clear="55000"><mitigation name="fan" level="1"/></threshold>
    <threshold trigger="75000" clear="70000"><mitigation name="fan" level="1"/><mitigation name="cpu" level="1"/></threshold>
    <threshold trigger="85000" clear="80000"><mitigation name="fan" level="1"/><mitigation name="cpu" level="2"/></threshold>
    <threshold trigger="105000" clear="95000"><mitigation name="fan" level="1"/><mitigation name="cpu" level="3"/></threshold>
  </configuration>${rest}
</thermanager>`;
}

/** One more control, "extra", that writes `idle` to `resource` and `hot` from 75 °C on `sensor`. */
export function extraControl(resource, idle, hot, sensor = 'soc', name = 'extra') {
  return `
  <control name="${name}">
    <mitigation level="off"><value resource="${resource}">${idle}</value></mitigation>
    <mitigation level="1"><value resource="${resource}">${hot}</value></mitigation>
  </control>
  <configuration sensor="${sensor}">
    <threshold><mitigation name="${name}" level="off"/></threshold>
    <threshold trigger="75000" clear="70000"><mitigation name="${name}" level="1"/></threshold>
  </configuration>`;
}
