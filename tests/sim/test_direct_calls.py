"""The functions that Python calls without cppyy: nothing that goes wrong in one may end the process."""

import pytest
from support import small

from ns3_peco import Status, trace
from ns3_peco.scenario.resolved import resolve
from ns3_peco.sim.native import direct_calls
from ns3_peco.sim.network import build
from ns3_peco.sim.run import fresh_simulation, simulate


@pytest.mark.parametrize(
    ("name", "arguments", "error", "words"),
    [
        ("Random", (0,), RuntimeError, "simulation has been destroyed"),
        ("Random", (), RuntimeError, "number of arguments"),
        ("Random", (2**32,), RuntimeError, "too large"),
        ("Random", (2**70,), OverflowError, "too large"),
        ("Random", (0.5,), TypeError, "integer"),
        ("SetTimer", (0, "soon", 0), TypeError, "real number"),
        ("ListenFor", (0, False, False, "text"), TypeError, "bytes"),
    ],
)
def test_a_wrong_call_raises(ns, name, arguments, error, words):
    with pytest.raises(error, match=words):
        getattr(direct_calls(), name)(*arguments)


def test_a_callbacks_error_comes_out_through_the_call_that_set_it_off():
    def on_status(node, before, after):
        if after == Status.ACTIVE:
            raise KeyboardInterrupt

    scenario = small(protocol="always-on", link="ideal")
    with fresh_simulation(1):
        built = build(resolve(scenario))
        trace(built.apps, "Status", on_status)
        with pytest.raises(KeyboardInterrupt):
            simulate(scenario, built)
