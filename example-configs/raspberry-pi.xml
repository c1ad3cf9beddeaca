<?xml version="1.0" encoding="UTF-8"?>
<!--
  A Raspberry Pi 4 without a fan. It slows down in small steps from 70 °C, before the firmware's own
  throttling starts at 80 °C. Temperatures are in millidegrees and frequencies in kHz.
  raspberry-pi-trace.csv is a made-up trace to try it on.
-->
<thermanager>
  <resources>
    <!-- Found by its type, because zone numbers can change between boots. -->
    <resource name="soc" type="tz" zone="cpu-thermal" unit="mC"/>
    <resource name="cpu" type="cpufreq">/sys/devices/system/cpu/cpufreq/policy0</resource>
    <resource name="power-off" type="halt" delay="10"/>
  </resources>

  <control name="cpu">
    <mitigation level="off"><value resource="cpu">1500000</value></mitigation>
    <mitigation level="1"><value resource="cpu">1200000</value></mitigation>
    <mitigation level="2"><value resource="cpu">900000</value></mitigation>
    <mitigation level="3"><value resource="cpu">600000</value></mitigation>
  </control>

  <control name="shutdown">
    <mitigation level="off"/>
    <mitigation level="1"><value resource="power-off"/></mitigation>
  </control>

  <!-- Each clear is a few degrees under its trigger, so that a reading on the edge does not flap. -->
  <configuration sensor="soc">
    <threshold><mitigation name="cpu" level="off"/></threshold>
    <threshold trigger="70000" clear="65000"><mitigation name="cpu" level="1"/></threshold>
    <threshold trigger="75000" clear="71000"><mitigation name="cpu" level="2"/></threshold>
    <threshold trigger="79000" clear="76000"><mitigation name="cpu" level="3"/></threshold>
  </configuration>

  <!-- The last resort: ten seconds without cooling back to 90 °C. -->
  <configuration sensor="soc">
    <threshold><mitigation name="shutdown" level="off"/></threshold>
    <threshold trigger="95000" clear="90000"><mitigation name="shutdown" level="1"/></threshold>
  </configuration>
</thermanager>
