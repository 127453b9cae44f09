"""Runs the real programs from outside: through their flags, UDP on loopback and a JACK server.

    with Stage() as stage:
        system = System(Jack.start(stage), LAB)
        probe = system.listen()
        system.move(0, (0, -1, 2))
        expect(probe, law.point(LAB, (0, -1, 2)))

Nothing here waits for a time, only for a condition, so a busy machine slows a test down but does
not fail it. KLANGFELD_BUILD names the build folder, by default `build`.
"""
