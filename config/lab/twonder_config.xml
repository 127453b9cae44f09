<?xml version="1.0"?>
<twonder_config>
  <!-- A loudspeaker plays focused sources up to 2.8 m away, fading over the last 0.5 m. -->
  <focus limit="2.8" margin="0.5"/>
  <!-- The channels' spacing, and the distance at which levels are right, in metres. -->
  <speakers distance="0.1" reference="3.3"/>
</twonder_config>
