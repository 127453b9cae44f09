// The twelve movements of the listening test of WONDER in 3D: sclang movements.scd PORT
// Each is played when /play NUMBER arrives. The first six place a pair of sources.
(
var klangfeld = NetAddr("127.0.0.1", thisProcess.argv.first.asInteger);
var left = -1.223, right = 1.223, high = 2, middle = 1.1, low = 0.2;

// For each source: x and z, or these and then x, z and the seconds of a glide.
var movements = [
    (y: -2, paths: [[left, high], [right, low]]),
    (y: -1, paths: [[right, high, left, high, 38], [right, low, left, low, 38]]),
    (y: -2, paths: [[right, low], [left, high]]),
    (y: -1.6, paths: [[right, high], [left, low]]),
    (y: -2, paths: [[left, high, right, high, 26], [left, low, right, low, 26]]),
    (y: -1.6, paths: [[left, low], [right, high]]),
    (y: -1.4, paths: [[left, high, right, low, 38]]),
    (y: -1.5, paths: [[right, middle, left, middle, 38]]),
    (y: -1.4, paths: [[right, low, left, high, 38]]),
    (y: -1.5, paths: [[right, high, left, low, 22]]),
    (y: -1.5, paths: [[left, middle, right, middle, 22]]),
    (y: -1.5, paths: [[right, low, left, high, 22]]),
];

OSCdef(\play, { |msg|
    var movement = movements[msg[1] - 1];
    movement[\paths].do { |path, id|
        klangfeld.sendMsg("/WONDER/source/position3D", id, path[0], movement[\y], path[1]);
        if(path.size > 2) {
            klangfeld.sendMsg("/WONDER/source/position3D", id, path[2], movement[\y], path[3], path[4]);
        };
    };
}, '/play');
"listening on %.".format(NetAddr.langPort).postln;
)
