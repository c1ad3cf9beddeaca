<?xml version="1.0" encoding="UTF-8"?>
<!--
  A made-up Qualcomm phone that shows all eleven classic resource types. Sony's daemon runs it too.
  Readings have no unit, and this phone has three: its zones count whole degrees, its battery tenths,
  and its power chip millidegrees.
-->
<thermanager>
  <resources>
    <!-- tz: a thermal zone's directory. -->
    <resource name="core0" type="tz">/sys/class/thermal/thermal_zone0</resource>
    <resource name="core1" type="tz">/sys/class/thermal/thermal_zone1</resource>

    <!-- union: reads as its hottest member. -->
    <resource name="soc" type="union">
      <resource name="core0"/>
      <resource name="core1"/>
    </resource>

    <!-- sysfs-ro: any file that holds a number. -->
    <resource name="battery" type="sysfs-ro">/sys/class/power_supply/battery/temp</resource>

    <!-- msm-adc: a file that reads "Result:38069 Raw:7993". -->
    <resource name="pmic" type="msm-adc">/sys/devices/qpnp-vadc/die_temp</resource>

    <!-- deadband: passes a reading on only when it has moved by more than "size". -->
    <resource name="case" type="deadband" resource="pmic" size="500"/>

    <!-- cpufreq: a write caps the frequency, in kHz. A write to a union goes to every member. -->
    <resource name="cpu0" type="cpufreq">/sys/devices/system/cpu/cpu0/cpufreq</resource>
    <resource name="cpu1" type="cpufreq">/sys/devices/system/cpu/cpu1/cpufreq</resource>
    <resource name="cpus" type="union">
      <resource name="cpu0"/>
      <resource name="cpu1"/>
    </resource>

    <!-- sysfs: any file that takes a value. alias: a second name. -->
    <resource name="charging" type="sysfs">/sys/class/power_supply/battery/charging_enabled</resource>
    <resource name="lcd" type="sysfs">/sys/class/leds/lcd-backlight/max_brightness</resource>
    <resource name="screen" type="alias" resource="lcd"/>

    <!-- echo only logs its value. intent broadcasts it to Android apps. -->
    <resource name="log" type="echo"/>
    <resource name="notify" type="intent">com.example.thermal.NOTICE</resource>

    <!-- halt: powers off after "delay" seconds, unless the level is left first. -->
    <resource name="power-off" type="halt" delay="5"/>
  </resources>

  <!-- A control lists what to write at each level. It takes the highest level that anything votes for. -->
  <control name="cpu">
    <mitigation level="off"><value resource="cpus">1512000</value></mitigation>
    <mitigation level="1"><value resource="cpus">1134000</value></mitigation>
    <mitigation level="2"><value resource="cpus">810000</value></mitigation>
    <mitigation level="3"><value resource="cpus">384000</value></mitigation>
  </control>

  <control name="screen">
    <mitigation level="off"><value resource="screen">255</value></mitigation>
    <mitigation level="1"><value resource="screen">128</value></mitigation>
  </control>

  <control name="charging">
    <mitigation level="off">
      <value resource="charging">1</value>
      <value resource="notify">normal</value>
    </mitigation>
    <mitigation level="1">
      <value resource="charging">0</value>
      <value resource="notify">too hot to charge</value>
    </mitigation>
  </control>

  <control name="shutdown">
    <mitigation level="off"/>
    <mitigation level="1">
      <value resource="log">overheated</value>
      <value resource="power-off"/>
    </mitigation>
  </control>

  <!--
    A threshold sets when the reading rises to its trigger, and resets when it falls to its clear.
    Only the highest one that is set votes, so a hotter threshold repeats what it wants to keep.
  -->
  <configuration sensor="soc">
    <threshold>
      <mitigation name="cpu" level="off"/>
      <mitigation name="shutdown" level="off"/>
    </threshold>
    <threshold trigger="65" clear="60"><mitigation name="cpu" level="1"/></threshold>
    <threshold trigger="75" clear="70"><mitigation name="cpu" level="2"/></threshold>
    <threshold trigger="85" clear="80"><mitigation name="cpu" level="3"/></threshold>
    <threshold trigger="110" clear="100">
      <mitigation name="cpu" level="3"/>
      <mitigation name="shutdown" level="1"/>
    </threshold>
  </configuration>

  <configuration sensor="case">
    <threshold>
      <mitigation name="screen" level="off"/>
    </threshold>
    <threshold trigger="48000" clear="44000">
      <mitigation name="screen" level="1"/>
      <mitigation name="cpu" level="1"/>
    </threshold>
  </configuration>

  <configuration sensor="battery">
    <threshold><mitigation name="charging" level="off"/></threshold>
    <threshold trigger="450" clear="420"><mitigation name="charging" level="1"/></threshold>
    <threshold trigger="680" clear="630">
      <mitigation name="charging" level="1"/>
      <mitigation name="shutdown" level="1"/>
    </threshold>
  </configuration>
</thermanager>
