<?xml version="1.0" encoding="UTF-8"?>
<!--
  The kernel's fair_share: each trip that is reached adds cooling, and the fan takes twice the share
  of the processor.
  Try it on the shipped plant "laptop" (see docs/governors.md).
-->
<thermanager>
  <resources>
    <resource name="package" type="hwmon" chip="coretemp" label="Package id 0" unit="mC"/>
    <resource name="fan" type="pwm" chip="thinkpad" channel="pwm1"/>
    <resource name="cpu" type="cpufreq">/sys/devices/system/cpu/cpufreq/policy0</resource>
    <resource name="power-off" type="halt" delay="10"/>
  </resources>

  <control name="fan">
    <levels resource="fan" from="60" to="255" count="14"/>
  </control>

  <control name="cpu">
    <levels resource="cpu" from="3600000" to="800000" count="15"/>
  </control>

  <control name="shutdown">
    <mitigation level="off"/>
    <mitigation level="1"><value resource="power-off"/></mitigation>
  </control>

  <governor sensor="package" type="fair-share">
    <trip trigger="65000" clear="61000"/>
    <trip trigger="75000" clear="69000"/>
    <trip trigger="85000" clear="77000"/>
    <actor control="fan" weight="2"/>
    <actor control="cpu" weight="1"/>
  </governor>

  <!-- A governor never halts, so the last resort is a threshold. -->
  <configuration sensor="package">
    <threshold><mitigation name="shutdown" level="off"/></threshold>
    <threshold trigger="105000" clear="100000"><mitigation name="shutdown" level="1"/></threshold>
  </configuration>
</thermanager>
