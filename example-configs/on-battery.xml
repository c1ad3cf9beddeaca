<?xml version="1.0" encoding="UTF-8"?>
<!--
  An Intel ThinkPad whose fan starts later on battery, where a lower power limit keeps it cool instead.
  Check the names with "thermanager status" and "ls /sys/class/power_supply". The fan needs the thinkpad_acpi option
  fan_control=1.
-->
<thermanager>
  <resources>
    <resource name="package" type="hwmon" chip="coretemp" label="Package id 0" unit="mC" min="5000" max="125000"/>
    <resource name="package-average" type="smooth" resource="package" time="5s"/>
    <resource name="mains" type="sysfs-ro">/sys/class/power_supply/AC/online</resource>

    <resource name="fan" type="pwm" chip="thinkpad" channel="pwm1" tach="fan1"/>
    <resource name="power-limit" type="powercap">/sys/class/powercap/intel-rapl:0</resource>
  </resources>

  <!-- Level 0 stops the fan, and levels 1 to 7 are the ThinkPad's own seven speeds. -->
  <control name="fan" hold="15s" fall="3s">
    <levels resource="fan" off="0" from="39" to="255" count="7"/>
  </control>
  <!-- The limit is in microwatts. "auto" is the limit that the firmware set. -->
  <control name="cpu" hold="15s">
    <mitigation level="off"><value resource="power-limit">auto</value></mitigation>
    <mitigation level="1"><value resource="power-limit">12000000</value></mitigation>
  </control>

  <!-- The faster curve wins. The slower one has no "when", so that the fan follows a curve whatever "mains" reads. -->
  <governor sensor="package-average" type="curve" when="mains" is="1">
    <point at="45000" level="0"/>
    <point at="80000" level="7"/>
    <actor control="fan"/>
  </governor>
  <governor sensor="package-average" type="curve">
    <point at="60000" level="0"/>
    <point at="88000" level="7"/>
    <actor control="fan"/>
  </governor>
  <configuration sensor="package-average" when="mains" is="0">
    <threshold><mitigation name="cpu" level="off"/></threshold>
    <threshold trigger="70000" clear="60000"><mitigation name="cpu" level="1"/></threshold>
  </configuration>

  <!-- The last resort follows the reading itself, and not its average. -->
  <configuration sensor="package">
    <threshold><mitigation name="fan" level="off"/><mitigation name="cpu" level="off"/></threshold>
    <threshold trigger="92000" clear="85000"><mitigation name="fan" level="7"/><mitigation name="cpu" level="1"/></threshold>
  </configuration>
</thermanager>
