// Moves source 0. Run the block in the IDE, or without one: sclang example.scd [PORT]
(
var port = (thisProcess.argv.first ? 58100).asInteger;
var klangfeld = NetAddr("127.0.0.1", port);

// A reply has the address that it answers, 0 or an error number, and a text.
OSCdef(\reply, { |msg| if(msg[2] != 0) { "%: %".format(msg[1], msg[3]).warn } }, '/WONDER/reply');

klangfeld.sendMsg("/WONDER/source/activate", 0);

// Metres: x to the right, y to the front, z up.
klangfeld.sendMsg("/WONDER/source/position3D", 0, -2, -1, 2);

// One more number makes it a glide of so many seconds.
klangfeld.sendMsg("/WONDER/source/position3D", 0, 2, -1, 2, 1);

// A bundle takes effect at its time, here in 1.5 s, as a note on the server would.
klangfeld.sendBundle(1.5, ["/WONDER/source/position3D", 0, 0, -3, 1.5]);
)
