<?xml version="1.0" encoding="UTF-8"?>
<!--
  A small Intel NAS: four disks that may sleep, and one fan that cools them and the processor.
  It needs the modules drivetemp and it87. Check the names with "thermanager status", and measure "tach" and "start"
  with "thermanager calibrate".
-->
<thermanager>
  <resources>
    <!--
      A read may restart a disk's standby timer, so the interval must be more than twice the standby time.
      "device" names the SATA port, since a USB stick can change a disk's SCSI number, such as 0:0:0:0.
    -->
    <resource name="disk1" type="hwmon" chip="drivetemp" channel="temp1" device="/ata1/" min="5000" max="90000" interval="10min"/>
    <resource name="disk2" type="hwmon" chip="drivetemp" channel="temp1" device="/ata2/" min="5000" max="90000" interval="10min"/>
    <resource name="disk3" type="hwmon" chip="drivetemp" channel="temp1" device="/ata3/" min="5000" max="90000" interval="10min"/>
    <resource name="disk4" type="hwmon" chip="drivetemp" channel="temp1" device="/ata4/" min="5000" max="90000" interval="10min"/>
    <resource name="disks" type="union" unit="mC">
      <resource name="disk1"/><resource name="disk2"/><resource name="disk3"/><resource name="disk4"/>
    </resource>
    <resource name="cpu" type="hwmon" chip="coretemp" label="Package id 0" unit="mC" min="5000" max="120000"/>
    <resource name="cpu-average" type="smooth" resource="cpu" time="10s"/>

    <resource name="fan" type="pwm" chip="it8728" channel="pwm2" tach="fan2" start="110"/>
    <resource name="fan-stalled" type="stalled" resource="fan"/>
    <resource name="power-limit" type="powercap">/sys/class/powercap/intel-rapl:0</resource>
    <resource name="power-off" type="halt" delay="30"/>
  </resources>

  <!-- The board's own curve knows nothing of the disks, so this fan is never left to it, and never stops. -->
  <control name="fan" hold="60s" fall="5s">
    <levels resource="fan" from="75" to="255" count="13"/>
  </control>
  <!-- In microwatts. "auto" is the limit that the firmware set. -->
  <control name="cpu" hold="30s">
    <mitigation level="off"><value resource="power-limit">auto</value></mitigation>
    <mitigation level="1"><value resource="power-limit">6000000</value></mitigation>
  </control>
  <control name="shutdown">
    <mitigation level="off"/>
    <mitigation level="1"><value resource="power-off"/></mitigation>
  </control>

  <!-- The curve is shallow, since a steep one would swing between readings that are so far apart. -->
  <governor sensor="disks" type="curve">
    <point at="35000" level="0"/>
    <point at="53000" level="12"/>
    <actor control="fan"/>
  </governor>
  <governor sensor="cpu-average" type="curve">
    <point at="60000" level="0"/>
    <point at="90000" level="12"/>
    <actor control="fan"/>
  </governor>

  <!-- A union is content with any one member. These give full speed when one disk is missing or cannot be read. -->
  <configuration sensor="disk1"><threshold trigger="53000" clear="50000"><mitigation name="fan" level="12"/></threshold></configuration>
  <configuration sensor="disk2"><threshold trigger="53000" clear="50000"><mitigation name="fan" level="12"/></threshold></configuration>
  <configuration sensor="disk3"><threshold trigger="53000" clear="50000"><mitigation name="fan" level="12"/></threshold></configuration>
  <configuration sensor="disk4"><threshold trigger="53000" clear="50000"><mitigation name="fan" level="12"/></threshold></configuration>

  <!-- Without its fan, the box should make as little heat as it can. -->
  <configuration sensor="fan-stalled">
    <threshold><mitigation name="cpu" level="off"/></threshold>
    <threshold trigger="1" clear="0"><mitigation name="cpu" level="1"/></threshold>
  </configuration>
  <!-- The processor protects itself, and the disks cannot. -->
  <configuration sensor="disks">
    <threshold><mitigation name="shutdown" level="off"/></threshold>
    <threshold trigger="62000" clear="58000"><mitigation name="shutdown" level="1"/></threshold>
  </configuration>
</thermanager>
