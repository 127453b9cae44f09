<?xml version="1.0"?>
<!-- The four floor loudspeakers, below the modules on the wall at y = 0. -->
<speakerarray>
  <segment id="27" numspeak="4" winwidth="0" normalx="0" normaly="1" normalz="0"
           startx="-1.2230" starty="0.0000" startz="0.2" endx="1.2230" endy="0.0000" endz="0.2"/>
</speakerarray>
