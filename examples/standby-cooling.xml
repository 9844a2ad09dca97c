<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE opsa-mef>
<!-- The figures are made up. -->
<opsa-mef>
  <define-fault-tree name="cooling">
    <define-gate name="no-standby-cooling">
      <or>
        <basic-event name="low-flow-switch"/>
        <and>
          <basic-event name="pump-A"/>
          <basic-event name="pump-B"/>
        </and>
      </or>
    </define-gate>
    <define-CCF-group name="pumps" model="beta-factor">
      <members>
        <basic-event name="pump-A"/>
        <basic-event name="pump-B"/>
      </members>
      <distribution>
        <periodic-test>
          <parameter name="pump-rate"/>
          <float value="730"/>
          <float value="730"/>
          <system-mission-time/>
        </periodic-test>
      </distribution>
      <factor level="2"><float value="0.1"/></factor>
    </define-CCF-group>
  </define-fault-tree>
  <model-data>
    <define-parameter name="pump-rate" unit="hours-1">
      <lognormal-deviate>
        <float value="5e-5"/>
        <float value="3"/>
        <float value="0.95"/>
      </lognormal-deviate>
    </define-parameter>
    <define-basic-event name="low-flow-switch">
      <exponential>
        <float value="4e-7"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
  </model-data>
</opsa-mef>
