<?xml version="1.0" encoding="UTF-8"?>
<!--
  A case fan that follows an NVIDIA card as well as the processor. The card keeps its own fans.
  As a service it needs the drop-in nvidia.conf (see docs/service.md). Check the names with "thermanager status", and
  measure "tach" and "start" with "thermanager calibrate".
-->
<thermanager>
  <resources>
    <!-- NVIDIA's driver has no hwmon chip. Its program prints whole degrees, and "scale" makes them millidegrees. -->
    <resource name="gpu" type="command" scale="1000" unit="mC" min="1000" max="130000">
      <arg>nvidia-smi</arg>
      <arg>--id=0</arg>
      <arg>--query-gpu=temperature.gpu</arg>
      <arg>--format=csv,noheader,nounits</arg>
    </resource>
    <resource name="cpu" type="hwmon" chip="coretemp" label="Package id 0" unit="mC" min="5000" max="120000"/>
    <resource name="cpu-average" type="smooth" resource="cpu" time="8s"/>

    <resource name="case-fan" type="pwm" chip="nct6798" channel="pwm1" tach="fan1" start="90"/>
  </resources>

  <control name="case-fan" hold="30s" fall="3s">
    <levels resource="case-fan" from="75" to="255" count="13"/>
  </control>

  <!-- The program may need a while to answer after a boot, so it gets a longer grace than the usual 10 s. -->
  <governor sensor="gpu" type="curve" grace="30s">
    <point at="50000" level="0"/>
    <point at="80000" level="12"/>
    <actor control="case-fan"/>
  </governor>
  <governor sensor="cpu-average" type="curve">
    <point at="60000" level="0"/>
    <point at="90000" level="12"/>
    <actor control="case-fan"/>
  </governor>
</thermanager>
