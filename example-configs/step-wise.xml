<?xml version="1.0" encoding="UTF-8"?>
<!--
  The kernel's step_wise: from 75 °C, one frequency down for each second in which it gets hotter.
  Try it on the shipped plant "fanless-board" (see docs/governors.md).
-->
<thermanager>
  <resources>
    <resource name="soc" type="tz" zone="cpu-thermal" unit="mC"/>
    <resource name="cpu" type="cpufreq">/sys/devices/system/cpu/cpufreq/policy0</resource>
    <resource name="power-off" type="halt" delay="10"/>
  </resources>

  <control name="cpu">
    <levels resource="cpu" from="1500000" to="600000" count="10"/>
  </control>

  <control name="shutdown">
    <mitigation level="off"/>
    <mitigation level="1"><value resource="power-off"/></mitigation>
  </control>

  <governor sensor="soc" type="step-wise" trigger="75000" clear="72000">
    <actor control="cpu"/>
  </governor>

  <!-- A governor never halts, so the last resort is a threshold. -->
  <configuration sensor="soc">
    <threshold><mitigation name="shutdown" level="off"/></threshold>
    <threshold trigger="100000" clear="95000"><mitigation name="shutdown" level="1"/></threshold>
  </configuration>
</thermanager>
