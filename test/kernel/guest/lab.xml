<thermanager>
  <resources>
    <resource name="soc" type="tz" zone="lab-soc"/>
    <resource name="cpu" type="cpufreq">/sys/devices/system/cpu/cpu1/cpufreq</resource>
    <resource name="fan" type="pwm" chip="labfan" channel="pwm1"/>
    <resource name="cooler" type="cooling-device" device="lab-cooler"/>
    <resource name="note" type="exec"><arg>/bin/sh</arg><arg>-c</arg><arg>echo "$THERMANAGER_VALUE" >/tmp/note</arg></resource>
    <resource name="off" type="halt" delay="1"/>
  </resources>
  <control name="cpu">
    <mitigation level="off">
      <value resource="cpu">1800000</value><value resource="fan">100</value>
      <value resource="cooler">0</value><value resource="note">cool</value>
    </mitigation>
    <!-- 1200000 is not in the table, so it reads back as 1000000. -->
    <mitigation level="1">
      <value resource="cpu">1200000</value><value resource="fan">200</value>
      <value resource="cooler">1</value><value resource="note">hot</value>
    </mitigation>
    <mitigation level="2">
      <value resource="cpu">600000</value><value resource="fan">255</value>
      <value resource="cooler">3</value><value resource="note">very hot</value>
    </mitigation>
  </control>
  <control name="shutdown">
    <mitigation level="off"/>
    <mitigation level="1"><value resource="off"/></mitigation>
  </control>
  <configuration sensor="soc" grace="4s">
    <threshold><mitigation name="cpu" level="off"/><mitigation name="shutdown" level="off"/></threshold>
    <threshold trigger="75000" clear="70000"><mitigation name="cpu" level="1"/></threshold>
    <threshold trigger="90000" clear="85000"><mitigation name="cpu" level="2"/></threshold>
    <threshold trigger="110000" clear="100000"><mitigation name="cpu" level="2"/><mitigation name="shutdown" level="1"/></threshold>
  </configuration>
</thermanager>
