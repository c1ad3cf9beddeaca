<?xml version="1.0" encoding="UTF-8"?>
<!--
  Keeps a laptop's processor at or under 75 °C: first with its fan, and then by slowing it down.
  Try it on the shipped plant "laptop" (see docs/adaptive.md).
-->
<thermanager>
  <resources>
    <resource name="package" type="hwmon" chip="coretemp" label="Package id 0" unit="mC"/>
    <resource name="fan" type="pwm" chip="thinkpad" channel="pwm1"/>
    <resource name="cpu" type="cpufreq">/sys/devices/system/cpu/cpu0/cpufreq</resource>
    <resource name="power-off" type="halt" delay="10"/>
  </resources>

  <control name="fan">
    <levels resource="fan" from="60" to="255" count="14"/>
  </control>

  <control name="cpu">
    <levels resource="cpu" from="3600000" to="1200000" count="13"/>
  </control>

  <control name="shutdown">
    <mitigation level="off"/>
    <mitigation level="1"><value resource="power-off"/></mitigation>
  </control>

  <governor sensor="package" type="adaptive" limit="75000">
    <actor control="fan"/>
    <actor control="cpu"/>
  </governor>

  <!-- A governor never halts, so the last resort is a threshold. -->
  <configuration sensor="package">
    <threshold><mitigation name="shutdown" level="off"/></threshold>
    <threshold trigger="105000" clear="100000"><mitigation name="shutdown" level="1"/></threshold>
  </configuration>
</thermanager>
