<?xml version="1.0" encoding="UTF-8"?>
<!--
  An Intel ThinkPad: the fan first, then the package's power limit, then idle injection.
  Check the names with "thermanager status". The fan needs the thinkpad_acpi option fan_control=1.
-->
<thermanager>
  <resources>
    <!-- A reading above "max" is a glitch, and counts as a failed read. -->
    <resource name="package" type="hwmon" chip="coretemp" label="Package id 0" unit="mC" max="125000"/>
    <!-- The fan follows an average, so that a short burst of work does not spin it up. -->
    <resource name="package-average" type="smooth" resource="package" time="5s"/>

    <resource name="fan" type="pwm" chip="thinkpad" channel="pwm1"/>
    <resource name="power-limit" type="powercap">/sys/class/powercap/intel-rapl:0</resource>
    <resource name="idle" type="cooling-device" device="intel_powerclamp"/>
    <resource name="power-off" type="halt" delay="15"/>
  </resources>

  <!-- Levels 0 to 3, with duties of 75, 135, 195 and 255. -->
  <control name="fan">
    <levels resource="fan" from="75" to="255" count="4"/>
  </control>

  <!-- The limit is in microwatts, and the idle share in percent. -->
  <control name="cpu">
    <mitigation level="off"><value resource="power-limit">25000000</value><value resource="idle">0</value></mitigation>
    <mitigation level="1"><value resource="power-limit">15000000</value><value resource="idle">0</value></mitigation>
    <mitigation level="2"><value resource="power-limit">10000000</value><value resource="idle">40</value></mitigation>
  </control>

  <control name="shutdown">
    <mitigation level="off"/>
    <mitigation level="1"><value resource="power-off"/></mitigation>
  </control>

  <configuration sensor="package-average">
    <threshold><mitigation name="fan" level="off"/></threshold>
    <threshold trigger="60000" clear="54000"><mitigation name="fan" level="1"/></threshold>
    <threshold trigger="70000" clear="64000"><mitigation name="fan" level="2"/></threshold>
    <threshold trigger="80000" clear="74000"><mitigation name="fan" level="3"/></threshold>
  </configuration>

  <!-- If the sensor is lost for five seconds, this votes level 2 for "cpu". A lost sensor never halts. -->
  <configuration sensor="package" on-loss="protect" grace="5s">
    <threshold>
      <mitigation name="cpu" level="off"/>
      <mitigation name="shutdown" level="off"/>
    </threshold>
    <threshold trigger="88000" clear="82000"><mitigation name="cpu" level="1"/></threshold>
    <threshold trigger="94000" clear="89000"><mitigation name="cpu" level="2"/></threshold>
    <threshold trigger="103000" clear="98000">
      <mitigation name="cpu" level="2"/>
      <mitigation name="shutdown" level="1"/>
    </threshold>
  </configuration>
</thermanager>
