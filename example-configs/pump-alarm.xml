<?xml version="1.0" encoding="UTF-8"?>
<!--
  Tells you when a water pump stops, and limits the processor's power until it runs again.
  The pump is only watched and never driven. Check the names with "thermanager status".
-->
<thermanager>
  <resources>
    <resource name="pump" type="hwmon" chip="nct6798" channel="fan6"/>
    <resource name="cpu" type="hwmon" chip="coretemp" label="Package id 0" unit="mC"/>
    <!-- A threshold is reached from below, so this turns the speed round: it is 0 at 1000 rpm, and 1000 at rest. -->
    <resource name="pump-shortfall" type="linear" offset="1000">
      <resource name="pump" weight="-1"/>
    </resource>

    <!-- Put a program of your own here. It finds the word "stopped" or "running" in THERMANAGER_VALUE. -->
    <resource name="tell" type="exec" on-exit="keep"><arg>/usr/local/bin/pump-alarm</arg></resource>
    <resource name="power-limit" type="powercap">/sys/class/powercap/intel-rapl:0</resource>
  </resources>

  <!-- The limit is in microwatts. "auto" is the limit that the firmware set. -->
  <control name="alarm">
    <mitigation level="off"><value resource="tell">running</value><value resource="power-limit">auto</value></mitigation>
    <mitigation level="1"><value resource="tell">stopped</value><value resource="power-limit">15000000</value></mitigation>
  </control>

  <!-- This sets at 500 rpm or less, and resets at 800 rpm or more. -->
  <configuration sensor="pump-shortfall">
    <threshold><mitigation name="alarm" level="off"/></threshold>
    <threshold trigger="500" clear="200"><mitigation name="alarm" level="1"/></threshold>
  </configuration>

  <!-- A daemon that can read no sensor at its start exits. This one keeps it running, to tell of a missing pump. -->
  <configuration sensor="cpu">
    <threshold><mitigation name="alarm" level="off"/></threshold>
  </configuration>
</thermanager>
