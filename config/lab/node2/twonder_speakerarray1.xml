<?xml version="1.0"?>
<!-- Modules 14 to 26 of the ring: eight channels each, 10 cm apart, 2 m above the floor. -->
<speakerarray>
  <!-- Left wall -->
  <segment id="14" numspeak="8" winwidth="0" normalx="1" normaly="0" normalz="0"
           startx="-2.4945" starty="5.6664" startz="2" endx="-2.4945" endy="4.9664" endz="2"/>
  <segment id="15" numspeak="8" winwidth="0" normalx="1" normaly="0" normalz="0"
           startx="-2.4945" starty="4.8560" startz="2" endx="-2.4945" endy="4.1560" endz="2"/>
  <segment id="16" numspeak="8" winwidth="0" normalx="1" normaly="0" normalz="0"
           startx="-2.4945" starty="4.0455" startz="2" endx="-2.4945" endy="3.3455" endz="2"/>
  <segment id="17" numspeak="8" winwidth="0" normalx="1" normaly="0" normalz="0"
           startx="-2.4945" starty="3.2351" startz="2" endx="-2.4945" endy="2.5351" endz="2"/>
  <segment id="18" numspeak="8" winwidth="0" normalx="1" normaly="0" normalz="0"
           startx="-2.4945" starty="2.4247" startz="2" endx="-2.4945" endy="1.7247" endz="2"/>
  <segment id="19" numspeak="8" winwidth="0" normalx="1" normaly="0" normalz="0"
           startx="-2.4945" starty="1.6142" startz="2" endx="-2.4945" endy="0.9142" endz="2"/>
  <segment id="20" numspeak="8" winwidth="0" normalx="1" normaly="0" normalz="0"
           startx="-2.4945" starty="0.8038" startz="2" endx="-2.4945" endy="0.1038" endz="2"/>
  <!-- Back wall -->
  <segment id="21" numspeak="8" winwidth="0" normalx="0" normaly="1" normalz="0"
           startx="-2.3883" starty="0.0000" startz="2" endx="-1.6883" endy="0.0000" endz="2"/>
  <segment id="22" numspeak="8" winwidth="0" normalx="0" normaly="1" normalz="0"
           startx="-1.5730" starty="0.0000" startz="2" endx="-0.8730" endy="0.0000" endz="2"/>
  <segment id="23" numspeak="8" winwidth="0" normalx="0" normaly="1" normalz="0"
           startx="-0.7577" starty="0.0000" startz="2" endx="-0.0577" endy="0.0000" endz="2"/>
  <segment id="24" numspeak="8" winwidth="0" normalx="0" normaly="1" normalz="0"
           startx="0.0577" starty="0.0000" startz="2" endx="0.7577" endy="0.0000" endz="2"/>
  <segment id="25" numspeak="8" winwidth="0" normalx="0" normaly="1" normalz="0"
           startx="0.8730" starty="0.0000" startz="2" endx="1.5730" endy="0.0000" endz="2"/>
  <segment id="26" numspeak="8" winwidth="0" normalx="0" normaly="1" normalz="0"
           startx="1.6883" starty="0.0000" startz="2" endx="2.3883" endy="0.0000" endz="2"/>
</speakerarray>
