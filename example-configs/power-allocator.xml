<?xml version="1.0" encoding="UTF-8"?>
<!--
  The kernel's power_allocator: one budget for a big cluster, a little cluster and a GPU. Each level
  states its power in mW, and the sustainable power is what the board can shed at the target.
  Try it on the shipped plant "big-little" (see docs/governors.md).
-->
<thermanager>
  <resources>
    <resource name="soc" type="tz" zone="cpu-thermal" unit="mC"/>
    <resource name="big" type="cpufreq">/sys/devices/system/cpu/cpufreq/policy4</resource>
    <resource name="little" type="cpufreq">/sys/devices/system/cpu/cpufreq/policy0</resource>
    <resource name="gpu" type="devfreq">/sys/class/devfreq/gpu</resource>
    <resource name="gpu-load" type="sysfs-ro" min="0" max="100">/sys/class/devfreq/gpu/device/utilisation</resource>
    <resource name="power-off" type="halt" delay="10"/>
  </resources>

  <control name="big">
    <mitigation level="off" power="3600"><value resource="big">2000000</value></mitigation>
    <mitigation level="1" power="2850"><value resource="big">1800000</value></mitigation>
    <mitigation level="2" power="2250"><value resource="big">1600000</value></mitigation>
    <mitigation level="3" power="1750"><value resource="big">1400000</value></mitigation>
    <mitigation level="4" power="1350"><value resource="big">1200000</value></mitigation>
    <mitigation level="5" power="1020"><value resource="big">1000000</value></mitigation>
    <mitigation level="6" power="760"><value resource="big">800000</value></mitigation>
    <mitigation level="7" power="550"><value resource="big">600000</value></mitigation>
  </control>

  <control name="little">
    <mitigation level="off" power="900"><value resource="little">1400000</value></mitigation>
    <mitigation level="1" power="680"><value resource="little">1200000</value></mitigation>
    <mitigation level="2" power="500"><value resource="little">1000000</value></mitigation>
    <mitigation level="3" power="360"><value resource="little">800000</value></mitigation>
    <mitigation level="4" power="250"><value resource="little">600000</value></mitigation>
  </control>

  <control name="gpu">
    <mitigation level="off" power="2400"><value resource="gpu">800000000</value></mitigation>
    <mitigation level="1" power="1500"><value resource="gpu">600000000</value></mitigation>
    <mitigation level="2" power="850"><value resource="gpu">400000000</value></mitigation>
    <mitigation level="3" power="600"><value resource="gpu">300000000</value></mitigation>
    <mitigation level="4" power="400"><value resource="gpu">200000000</value></mitigation>
  </control>

  <control name="shutdown">
    <mitigation level="off"/>
    <mitigation level="1"><value resource="power-off"/></mitigation>
  </control>

  <governor sensor="soc" type="power-allocator" switch-on="65000" target="75000" sustainable-power="4400">
    <actor control="big"/>
    <!-- The little cluster does the most work for its power, so it is slowed last. -->
    <actor control="little" weight="2"/>
    <actor control="gpu" load="gpu-load"/>
  </governor>

  <!-- A governor never halts, so the last resort is a threshold. -->
  <configuration sensor="soc">
    <threshold><mitigation name="shutdown" level="off"/></threshold>
    <threshold trigger="105000" clear="100000"><mitigation name="shutdown" level="1"/></threshold>
  </configuration>
</thermanager>
