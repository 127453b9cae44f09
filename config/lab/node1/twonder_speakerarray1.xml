<?xml version="1.0"?>
<!-- Modules 1 to 13 of the ring: eight channels each, 10 cm apart, 2 m above the floor. -->
<speakerarray>
  <!-- Right wall -->
  <segment id="1" numspeak="8" winwidth="0" normalx="-1" normaly="0" normalz="0"
           startx="2.4945" starty="0.1038" startz="2" endx="2.4945" endy="0.8038" endz="2"/>
  <segment id="2" numspeak="8" winwidth="0" normalx="-1" normaly="0" normalz="0"
           startx="2.4945" starty="0.9142" startz="2" endx="2.4945" endy="1.6142" endz="2"/>
  <segment id="3" numspeak="8" winwidth="0" normalx="-1" normaly="0" normalz="0"
           startx="2.4945" starty="1.7247" startz="2" endx="2.4945" endy="2.4247" endz="2"/>
  <segment id="4" numspeak="8" winwidth="0" normalx="-1" normaly="0" normalz="0"
           startx="2.4945" starty="2.5351" startz="2" endx="2.4945" endy="3.2351" endz="2"/>
  <segment id="5" numspeak="8" winwidth="0" normalx="-1" normaly="0" normalz="0"
           startx="2.4945" starty="3.3455" startz="2" endx="2.4945" endy="4.0455" endz="2"/>
  <segment id="6" numspeak="8" winwidth="0" normalx="-1" normaly="0" normalz="0"
           startx="2.4945" starty="4.1560" startz="2" endx="2.4945" endy="4.8560" endz="2"/>
  <segment id="7" numspeak="8" winwidth="0" normalx="-1" normaly="0" normalz="0"
           startx="2.4945" starty="4.9664" startz="2" endx="2.4945" endy="5.6664" endz="2"/>
  <!-- Front wall -->
  <segment id="8" numspeak="8" winwidth="0" normalx="0" normaly="-1" normalz="0"
           startx="2.3883" starty="5.7125" startz="2" endx="1.6883" endy="5.7125" endz="2"/>
  <segment id="9" numspeak="8" winwidth="0" normalx="0" normaly="-1" normalz="0"
           startx="1.5730" starty="5.7125" startz="2" endx="0.8730" endy="5.7125" endz="2"/>
  <segment id="10" numspeak="8" winwidth="0" normalx="0" normaly="-1" normalz="0"
           startx="0.7577" starty="5.7125" startz="2" endx="0.0577" endy="5.7125" endz="2"/>
  <segment id="11" numspeak="8" winwidth="0" normalx="0" normaly="-1" normalz="0"
           startx="-0.0577" starty="5.7125" startz="2" endx="-0.7577" endy="5.7125" endz="2"/>
  <segment id="12" numspeak="8" winwidth="0" normalx="0" normaly="-1" normalz="0"
           startx="-0.8730" starty="5.7125" startz="2" endx="-1.5730" endy="5.7125" endz="2"/>
  <segment id="13" numspeak="8" winwidth="0" normalx="0" normaly="-1" normalz="0"
           startx="-1.6883" starty="5.7125" startz="2" endx="-2.3883" endy="5.7125" endz="2"/>
</speakerarray>
