<?xml version="1.0" encoding="UTF-8"?>
<!--
  A fan that answers heat at once, and then takes its time to slow down, so that bursts of work do not make it surge.
  Check the names with "thermanager status", and measure "tach" and "start" with "thermanager calibrate".
-->
<thermanager>
  <resources>
    <resource name="cpu" type="hwmon" chip="coretemp" label="Package id 0" unit="mC" min="5000" max="120000"/>
    <resource name="fan" type="pwm" chip="nct6798" channel="pwm2" tach="fan2" start="90"/>
  </resources>

  <!-- Levels 0 to 12, with duties from 75 to 255 in steps of 15. -->
  <control name="fan" hold="30s" fall="3s">
    <levels resource="fan" from="75" to="255" count="13"/>
  </control>

  <governor sensor="cpu" type="curve">
    <point at="50000" level="0"/>
    <point at="86000" level="12"/>
    <actor control="fan"/>
  </governor>
</thermanager>
