"""JSBSim with nothing around it, to hold `simulate` against."""

import os
import time

STEPS_A_SECOND = 120  # of simulated time
_STEPS_A_FLIGHT = 5000  # after which the aircraft starts again


def bare_stepping(steps):
    """The seconds that so many steps of a c172p take, with its engine stopped and its controls frozen."""
    os.environ["JSBSIM_DEBUG"] = "0"
    import jsbsim

    fdm = jsbsim.FGFDMExec(None)
    fdm.load_model("c172p")
    fdm["ic/h-sl-ft"] = 5000
    fdm["ic/vt-fps"] = 164
    seconds = 0.0
    for first in range(0, int(steps), _STEPS_A_FLIGHT):
        fdm.reset_to_initial_conditions(0)
        run = fdm.run
        start = time.perf_counter()
        for _ in range(min(_STEPS_A_FLIGHT, int(steps) - first)):
            run()
        seconds += time.perf_counter() - start
    return seconds
