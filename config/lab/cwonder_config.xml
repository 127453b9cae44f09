<?xml version="1.0"?>
<!-- The wave field synthesis lab of HAW Hamburg: 26 modules around about 5.0 x 5.7 m. -->
<cwonder_config>
  <settings projectpath="projects" maxNoSources="64"/>
  <renderpolygon roomname="lab">
    <point x="-2.4945" y="0" z="2"/>
    <point x="2.4945" y="0" z="2"/>
    <point x="2.4945" y="5.7125" z="2"/>
    <point x="-2.4945" y="5.7125" z="2"/>
  </renderpolygon>
</cwonder_config>
