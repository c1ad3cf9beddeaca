<?xml version="1.0" encoding="UTF-8"?>
<!--
  The kernel's bang_bang, for a fan that is either on or off: on at 70 °C, off below 60 °C.
  Try it on the shipped plant "laptop" (see docs/governors.md).
-->
<thermanager>
  <resources>
    <resource name="soc" type="tz" zone="cpu-thermal" unit="mC"/>
    <resource name="fan" type="cooling-device" device="gpio-fan"/>
    <resource name="power-off" type="halt" delay="10"/>
  </resources>

  <control name="fan">
    <mitigation level="off"><value resource="fan">0</value></mitigation>
    <mitigation level="1"><value resource="fan">1</value></mitigation>
  </control>

  <control name="shutdown">
    <mitigation level="off"/>
    <mitigation level="1"><value resource="power-off"/></mitigation>
  </control>

  <governor sensor="soc" type="bang-bang" trigger="70000" clear="60000">
    <actor control="fan"/>
  </governor>

  <!-- A governor never halts, so the last resort is a threshold. -->
  <configuration sensor="soc">
    <threshold><mitigation name="shutdown" level="off"/></threshold>
    <threshold trigger="100000" clear="95000"><mitigation name="shutdown" level="1"/></threshold>
  </configuration>
</thermanager>
