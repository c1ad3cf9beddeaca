<?xml version="1.0" encoding="UTF-8"?>
<!--
  Holds 60 °C with a frequency cap. The levels are the frequencies that the processor has.
  Try it on the shipped plant "reference" (see docs/governors.md).
-->
<thermanager>
  <resources>
    <resource name="soc" type="tz" zone="cpu-thermal" unit="mC"/>
    <resource name="cpu" type="cpufreq">/sys/devices/system/cpu/cpufreq/policy0</resource>
    <resource name="power-off" type="halt" delay="10"/>
  </resources>

  <control name="cpu">
    <mitigation level="off"><value resource="cpu">1512000</value></mitigation>
    <mitigation level="1"><value resource="cpu">1350000</value></mitigation>
    <mitigation level="2"><value resource="cpu">1134000</value></mitigation>
    <mitigation level="3"><value resource="cpu">918000</value></mitigation>
    <mitigation level="4"><value resource="cpu">810000</value></mitigation>
    <mitigation level="5"><value resource="cpu">702000</value></mitigation>
    <mitigation level="6"><value resource="cpu">594000</value></mitigation>
    <mitigation level="7"><value resource="cpu">486000</value></mitigation>
    <mitigation level="8"><value resource="cpu">384000</value></mitigation>
  </control>

  <control name="shutdown">
    <mitigation level="off"/>
    <mitigation level="1"><value resource="power-off"/></mitigation>
  </control>

  <governor sensor="soc" type="pid" target="60000">
    <actor control="cpu"/>
  </governor>

  <!-- A governor never halts, so the last resort is a threshold. -->
  <configuration sensor="soc">
    <threshold><mitigation name="shutdown" level="off"/></threshold>
    <threshold trigger="100000" clear="95000"><mitigation name="shutdown" level="1"/></threshold>
  </configuration>
</thermanager>
