<?xml version="1.0" encoding="UTF-8"?>
<!--
  A fan curve: quiet up to 55 °C, a gentle slope to 75 °C, and full speed from 90 °C.
  Try it on the shipped plant "laptop" (see docs/governors.md).
-->
<thermanager>
  <resources>
    <resource name="package" type="hwmon" chip="coretemp" label="Package id 0" unit="mC"/>
    <resource name="fan" type="pwm" chip="thinkpad" channel="pwm1"/>
    <resource name="power-off" type="halt" delay="10"/>
  </resources>

  <control name="fan">
    <levels resource="fan" from="60" to="255" count="14"/>
  </control>

  <control name="shutdown">
    <mitigation level="off"/>
    <mitigation level="1"><value resource="power-off"/></mitigation>
  </control>

  <governor sensor="package" type="curve" hysteresis="3000">
    <point at="55000" level="0"/>
    <point at="75000" level="5"/>
    <point at="90000" level="13"/>
    <actor control="fan"/>
  </governor>

  <!-- A governor never halts, so the last resort is a threshold. -->
  <configuration sensor="package">
    <threshold><mitigation name="shutdown" level="off"/></threshold>
    <threshold trigger="105000" clear="100000"><mitigation name="shutdown" level="1"/></threshold>
  </configuration>
</thermanager>
