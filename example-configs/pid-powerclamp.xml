<?xml version="1.0" encoding="UTF-8"?>
<!--
  Holds 85 °C by forcing an Intel processor to be idle for up to 48% of the time.
  Try it on the shipped plant "laptop" (see docs/governors.md).
-->
<thermanager>
  <resources>
    <resource name="package" type="hwmon" chip="coretemp" label="Package id 0" unit="mC"/>
    <resource name="idle" type="cooling-device" device="intel_powerclamp"/>
    <resource name="power-off" type="halt" delay="10"/>
  </resources>

  <control name="idle">
    <levels resource="idle" from="0" to="48" count="25"/>
  </control>

  <control name="shutdown">
    <mitigation level="off"/>
    <mitigation level="1"><value resource="power-off"/></mitigation>
  </control>

  <governor sensor="package" type="pid" target="85000">
    <actor control="idle"/>
  </governor>

  <!-- A governor never halts, so the last resort is a threshold. -->
  <configuration sensor="package">
    <threshold><mitigation name="shutdown" level="off"/></threshold>
    <threshold trigger="105000" clear="100000"><mitigation name="shutdown" level="1"/></threshold>
  </configuration>
</thermanager>
