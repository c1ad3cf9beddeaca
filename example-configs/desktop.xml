<?xml version="1.0" encoding="UTF-8"?>
<!--
  A Ryzen desktop with an nct6798. The board's own curves watch only the processor, so this lets the graphics card and
  the drive ask for air too. It caps nothing: the processor limits itself at 95 °C, and the card keeps its own fan.
  Check the names with "thermanager status", and measure "tach" and "start" with "thermanager calibrate".
  Try it: thermanager simulate desktop -c desktop.xml
-->
<thermanager>
  <resources>
    <!-- A reading outside "min" and "max" is a glitch, and counts as a failed read. -->
    <resource name="cpu" type="hwmon" chip="k10temp" label="Tctl" unit="mC" min="5000" max="120000"/>
    <resource name="gpu" type="hwmon" chip="amdgpu" label="edge" unit="mC" min="5000" max="120000"/>
    <resource name="drive" type="hwmon" chip="nvme" label="Composite" unit="mC" min="5000" max="100000" interval="10s"/>
    <!-- Tctl jumps by 30 °C whenever a program starts, so the fans follow an average. -->
    <resource name="cpu-average" type="smooth" resource="cpu" time="8s"/>

    <resource name="rear-fan" type="pwm" chip="nct6798" channel="pwm1" tach="fan1" start="90"/>
    <resource name="cpu-fan" type="pwm" chip="nct6798" channel="pwm2" tach="fan2" start="90"/>
    <resource name="front-fan" type="pwm" chip="nct6798" channel="pwm3" tach="fan3" start="90"/>
    <resource name="case-fans" type="union"><resource name="rear-fan"/><resource name="front-fan"/></resource>
    <resource name="cpu-fan-stalled" type="stalled" resource="cpu-fan"/>
  </resources>

  <!-- A fan speeds up at once. It slows down after "hold", by one level each "fall". -->
  <control name="cpu-fan" hold="60s" fall="2s">
    <levels resource="cpu-fan" from="75" to="255" count="13"/>
  </control>
  <!-- Level 0 leaves the case fans to the board. Level 1 should be no slower than it runs them at 72 °C. -->
  <control name="case-fans" hold="60s" fall="4s">
    <levels resource="case-fans" off="auto" from="135" to="255" count="10"/>
  </control>

  <governor sensor="cpu-average" type="curve">
    <point at="55000" level="0"/>
    <point at="72000" level="5"/>
    <point at="86000" level="12"/>
    <actor control="cpu-fan"/>
  </governor>

  <!-- All three sources vote for the case fans, and the highest vote wins. -->
  <governor sensor="cpu-average" type="curve">
    <point at="72000" level="0"/>
    <point at="90000" level="10"/>
    <actor control="case-fans"/>
  </governor>
  <governor sensor="gpu" type="curve">
    <point at="62000" level="0"/>
    <point at="88000" level="10"/>
    <actor control="case-fans"/>
  </governor>
  <governor sensor="drive" type="curve">
    <point at="55000" level="0"/>
    <point at="72000" level="10"/>
    <actor control="case-fans"/>
  </governor>

  <!-- While the processor's fan stands, the case fans do what they can. -->
  <configuration sensor="cpu-fan-stalled">
    <threshold trigger="1" clear="0"><mitigation name="case-fans" level="10"/></threshold>
  </configuration>
</thermanager>
