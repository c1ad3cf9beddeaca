<?xml version="1.0" encoding="UTF-8"?>
<!--
  Radiator fans that follow how much warmer the water is than the room. That difference stands for the load, so a hot
  day alone does not speed them up. It needs two probes, here on an Aquacomputer Quadro.
  Check the names with "thermanager status", and measure "tach" and "start" with "thermanager calibrate".
-->
<thermanager>
  <resources>
    <resource name="water" type="hwmon" chip="quadro" channel="temp1" unit="mC" min="5000" max="80000"/>
    <resource name="air" type="hwmon" chip="quadro" channel="temp2" unit="mC" min="1000" max="60000"/>
    <resource name="water-over-air" type="linear" unit="mC">
      <resource name="water"/>
      <resource name="air" weight="-1"/>
    </resource>

    <resource name="radiator" type="pwm" chip="nct6798" channel="pwm1" tach="fan1" start="90"/>
  </resources>

  <control name="radiator" hold="30s" fall="5s">
    <levels resource="radiator" from="75" to="255" count="13"/>
  </control>

  <!-- Water moves slowly and little, so half a degree of hysteresis is enough. -->
  <governor sensor="water-over-air" type="curve" hysteresis="500">
    <point at="4000" level="0"/>
    <point at="16000" level="12"/>
    <actor control="radiator"/>
  </governor>

  <!-- The pump and the tubes suffer from hot water, however warm the room is. -->
  <governor sensor="water" type="curve">
    <point at="42000" level="0"/>
    <point at="50000" level="12"/>
    <actor control="radiator"/>
  </governor>
</thermanager>
