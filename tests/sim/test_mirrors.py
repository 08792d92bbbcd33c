"""What Python knows of the C++ module's layouts and numbers, against the module itself."""

import pytest

from ns3_peco import Status
from ns3_peco.metrics import samples
from ns3_peco.node.node import MAX_PAYLOAD, MAX_ROUTING_PAYLOAD
from ns3_peco.scenario import deployment
from ns3_peco.sim import node, runtime
from ns3_peco.sim.native import ns3


@pytest.fixture(scope="module")
def peco():
    return ns3().peco


def evaluate(expression):
    import cppyy

    return cppyy.gbl.gInterpreter.ProcessLine(f"(long)({expression});")


def column_of(member, row="NodeSample"):
    return evaluate(f"__builtin_offsetof(ns3::peco::{row}, {member}) / 8")


def test_a_samples_columns_are_the_probes(peco):
    frames = dict(
        zip(samples.FRAME_COLUMNS, range(samples.SAMPLE_COLUMNS)[samples.FRAMES], strict=True)
    )
    ours = {
        "period": samples.PERIOD,
        "leader": samples.LEADER,
        "x": samples.PLACE.start,
        "y": samples.PLACE.stop - 1,
        "stopped": samples.STOPPED,
        "canRevive": samples.CAN_REVIVE,
        "mayReturn": samples.MAY_RETURN,
        "energyJ": samples.ENERGY,
        "spentJ": samples.SPENT.start,
        "otherLoadsJ": samples.OTHER_LOADS,
        "harvestedJ": samples.HARVESTED,
        **{"frames" + name.removeprefix("frames_").title(): at for name, at in frames.items()},
    }
    assert ours == {member: column_of(member) for member in ours}
    assert evaluate("sizeof(ns3::peco::NodeSample) / 8") == samples.SAMPLE_COLUMNS


def test_a_change_of_status_is_a_time_a_row_and_a_status(peco):
    assert [column_of(name, "StatusChange") for name in ("timeNs", "row", "status")] == [0, 1, 2]
    assert evaluate("sizeof(ns3::peco::StatusChange) / 8") == 3


def test_statuses_have_the_same_numbers(peco):
    for status in Status:
        assert getattr(peco.Status, status.name.title()) == status.value
    assert peco.Status.Stopped == samples.STOPPED_STATUS


def test_accounts_are_in_the_meters_order(peco):
    assert samples.SPENT.stop - samples.SPENT.start == len(samples.ACCOUNTS) == peco.ACCOUNTS
    assert samples.ACCOUNTS[peco.REPORTING_ACCOUNT] == "reporting_j"
    for status in set(Status) - {Status.DEAD}:
        assert samples.ACCOUNTS[status] == f"{status.name.lower()}_j"


def test_events_have_the_same_numbers(peco):
    events = ("Frame", "Timer", "Period", "Deadline", "RoutingFrame", "HeldFrames", "Call")
    for name in (*events, "Destroyed", "Refusal", "ControlFrame"):
        ours = "".join(f"_{letter}" if letter.isupper() else letter.upper() for letter in name)
        assert getattr(peco.Event, name) == getattr(runtime, ours)


def test_addresses_and_sizes_agree(peco):
    assert peco.SensorApplication.EVERYONE == node.EVERYONE
    assert (peco.SensorApplication.NO_LEADER, peco.WHOLE_FRAME, peco.ID_BYTES) == (-1, -1, 2)
    assert peco.MAX_PAYLOAD_BYTES == MAX_PAYLOAD
    assert peco.MAX_ROUTING_PAYLOAD_BYTES == MAX_ROUTING_PAYLOAD
    assert peco.node.FREE_FRAME == node.FREE_FRAME
    assert peco.node.USUAL_RANGE == node.USUAL_RANGE
    for outcome in ("NO_SUCH_NODE", "SEND_TAKEN", "RADIO_IS_OFF"):
        assert getattr(peco.node, outcome) == getattr(node, outcome)
    assert peco.LR_WPAN_MTU_BYTES == deployment._OVERHEARD_BYTES


def test_the_largest_frame_is_what_an_lr_wpan_device_takes(ns, peco):
    nodes = ns.NodeContainer()
    peco.AddNode(nodes, 0, 0, 1)
    peco.InstallLink(nodes, "lr-wpan", peco.ChannelConfig(), 0)
    assert nodes.Get(0).GetDevice(0).GetMtu() == peco.FRAME_HEADER_BYTES + MAX_PAYLOAD
