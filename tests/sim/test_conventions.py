"""What ns-3's users take for granted: Config, CommandLine, Names, logging, Start and Stop."""

import gc
import json
import textwrap

import pytest
from stock import FIELD, PERIOD_J, PLACES
from support import python

from ns3_peco import (
    AlwaysOnHelper,
    InputError,
    PecoHelper,
    Recorder,
    Status,
    schedule,
    status_of,
    trace,
)

NETWORK = """
nodes = ns.NodeContainer()
nodes.Create(3)
ns.MobilityHelper().Install(nodes)
ns.LrWpanHelper().Install(nodes)
ns.RvBatteryModelHelper().Install(nodes)
"""


def test_defaults_at_the_top_of_a_script_and_logging():
    top = """
        import ctypes, json
        from ns import ns
        from ns3_peco import Field, PecoHelper, Recorder
        ns.Config.SetDefault("ns3::peco::SensorApplication::Period", ns.TimeValue(ns.Seconds(100)))
        ns.Config.SetDefault("ns3::peco::Peco::Alpha", ns.DoubleValue(0.123456789))
        ns.Config.SetDefault("ns3::peco::Peco::Level", ns.UintegerValue(3))
        ns.CommandLine().Parse(["script", "--ns3::peco::Peco::Solver=greedy", "--ns3::peco::SensorApplication::SensingRangeM=4"])
    """
    rest = """
        recorder = Recorder(PecoHelper(Field(10, 5), level=2).Install(nodes))
        ns.Simulator.Stop(ns.Seconds(200))
        ns.Simulator.Run()
        result = recorder.result()
        print(json.dumps([len(result.periods), result.nodes.sensing_range_m[0], result.summary["scenario"]["options"]]))
    """
    script = textwrap.dedent(top) + NETWORK + textwrap.dedent(rest)
    done = python(script, NS_LOG="PecoElection:PecoVerdicts:PecoEnergy")
    assert done.returncode == 0, done.stderr
    periods, sensing_range, options = json.loads(done.stdout)
    assert (periods, sensing_range) == (2, 4)
    assert (options["alpha"], options["level"], options["solver"]) == (0.123456789, 2, "greedy")
    for line in (
        "node 0 follows node",
        "node 0 is active in period 2",
        "node 0 begins period 2 with",
    ):
        assert line in done.stderr


def test_a_bad_default_is_an_error_at_install(script):
    nodes = script.sensors()
    script.ns.Config.SetDefault("ns3::peco::Peco::Alpha", script.ns.DoubleValue(-1))
    with pytest.raises(InputError, match="alpha"):
        PecoHelper(FIELD).Install(nodes)


def test_attributes_take_text_as_in_ns3(script):
    ns, helper = script.ns, AlwaysOnHelper(FIELD)
    helper.SetAttribute("Period", ns.StringValue("30min"))
    helper.SetAttribute("Revive", ns.StringValue("true"))
    with pytest.raises(InputError, match="30 weeks"):
        helper.SetAttribute("Period", ns.StringValue("30 weeks"))
    assert len(script.record(helper.Install(script.sensors()), 3600).periods) == 2


def test_install_by_name_and_the_status_at_any_time(script):
    ns, nodes, seen = script.ns, script.sensors(), []
    ns.Names.Add("mote", nodes.Get(1))
    with pytest.raises(InputError, match="named 'moat'"):
        AlwaysOnHelper(FIELD).Install("moat")
    apps = AlwaysOnHelper(FIELD).Install("mote")
    apps.Start(ns.Seconds(10))
    apps.Stop(ns.Seconds(4000))
    for at_s in (5, 50, 5000):
        schedule(
            at_s, lambda: seen.append((status_of("mote"), status_of(1), status_of(nodes.Get(0))))
        )
    assert list(script.record(apps, 6000).nodes["node"]) == [1]
    ns.Names.Clear()
    assert seen == [(None,) * 3, (Status.ACTIVE, Status.ACTIVE, None), (None,) * 3]


def test_config_connect_with_the_documented_signatures(script):
    import cppyy

    cppyy.cppdef("""namespace connected { using namespace ns3;
        void OnStatus(std::string, peco::Status, peco::Status) { taps::Note(0); }
        void OnLeader(std::string, int) { taps::Note(1); }
        void OnFrame(std::string, Ptr<const Packet>, uint16_t) { taps::Note(2); }
        void OnDrop(std::string, Ptr<const Packet>, Ptr<NetDevice>) { taps::Note(3); }
        void Connect() { std::string path = "/NodeList/*/ApplicationList/*/$ns3::peco::SensorApplication/";
            Config::Connect(path + "Status", MakeCallback(&OnStatus)); Config::Connect(path + "Leader", MakeCallback(&OnLeader));
            Config::Connect(path + "Tx", MakeCallback(&OnFrame)); Config::Connect(path + "Rx", MakeCallback(&OnFrame));
            Config::Connect(path + "Drop", MakeCallback(&OnDrop)); } }""")
    nodes = script.sensors()
    script.udp(nodes, script.devices, "lr-wpan")
    apps = PecoHelper(FIELD).Install(nodes)
    cppyy.gbl.connected.Connect()
    script.record(apps, 100)
    assert set(script.tapped()[1]) == {0, 1, 2, 3}


@pytest.mark.parametrize(("stop_s", "periods"), [(7200, 2), (9000, 2), (100, 0)])
def test_stop_censors_a_lifetime_and_kills_nobody(script, stop_s, periods):
    apps, statuses = AlwaysOnHelper(FIELD).Install(script.sensors()), set()
    apps.Stop(script.ns.Seconds(stop_s))
    trace(apps, "Status", lambda node, before, after: statuses.add(after))
    result = script.record(apps)
    assert (result.lifetime(50), result.is_censored(50), result.summary["died_out"]) == (
        periods,
        True,
        False,
    )
    assert Status.DEAD not in statuses
    assert script.sources.Get(0).GetRemainingEnergy() == pytest.approx(
        600 - PERIOD_J * stop_s / 3600
    )


def test_stopping_some_censors_only_the_lifetimes_that_reach_it(script):
    apps = AlwaysOnHelper(FIELD).Install(script.sensors([(1, 3), (11, 3)], joules=200))
    apps.Get(0).SetStopTime(script.ns.Hours(2))
    result = script.record(apps)
    assert (result.lifetime(60), result.is_censored(60), result.is_censored(100)) == (
        2,
        True,
        False,
    )
    assert list(result.schedule["status"][4:6]) == ["stopped", "active"]
    assert result.periods["alive_pct"][2] == 100


def test_a_stop_after_every_death_censors_nothing(script):
    apps = AlwaysOnHelper(FIELD).Install(script.sensors(joules=80))
    apps.Stop(script.ns.Hours(2.5))
    result = script.record(apps, 5 * 3600)
    assert (result.lifetime(50), result.is_censored(50)) == (2, False)


def test_a_late_start_bills_the_radio_from_its_start(script):
    helper = AlwaysOnHelper(FIELD, energy="cc2420")
    helper.SetAttribute("RadioOnWhenActive", True)
    apps = helper.Install(script.sensors(PLACES[:1]))
    apps.Start(script.ns.Seconds(500))
    assert script.record(apps, 4100).periods["energy_j"][0] == pytest.approx(3.6 * (9.72 + 56.4))


def test_an_attribute_that_changes_in_the_run_is_refused(script):
    ns, apps = script.ns, AlwaysOnHelper(FIELD).Install(script.sensors())
    schedule(100, apps.Get(2).SetAttribute, "SensingRangeM", ns.DoubleValue(1))
    with pytest.raises(InputError, match="node 2 changed"):
        script.record(apps, 3600)


def test_a_collected_helper_keeps_its_channel(script):
    nodes = script.sensors()
    gc.collect()
    assert script.record(PecoHelper(FIELD).Install(nodes), 3600).periods["active_pct"][0] < 50


def test_a_channel_that_is_gone_is_named(script):
    nodes = script.sensors()
    script.devices.Get(0).GetChannel().Dispose()
    with pytest.raises(InputError, match="channel is gone"):
        PecoHelper(FIELD).Install(nodes)


def test_a_recorder_made_in_the_run_finds_the_start(script):
    apps, made = AlwaysOnHelper(FIELD).Install(script.sensors()), []
    apps.Start(script.ns.Seconds(5000))
    schedule(1000, lambda: made.append(Recorder(apps)))
    early = script.record(apps, 5000 + 3 * 3600)
    assert len(early.periods) == 3 and made[0].result().periods.equals(early.periods)


def test_several_recorders_count_alike_and_the_last_ends_the_run(script):
    poor, rich = (
        PecoHelper(FIELD).Install(script.sensors(PLACES[:1], joules=j)) for j in (80, 300)
    )
    first, twin = Recorder(poor), Recorder(rich)
    result = script.record(rich)
    assert (len(first.result().periods), len(result.periods)) == (2, 8)
    assert twin.result().summary["reused_cover_count"] == result.summary["reused_cover_count"] > 0


def test_config_store_keeps_a_protocols_settings(script, tmp_path):
    ns, path = script.ns, tmp_path / "defaults.txt"
    ns.Config.SetDefault("ns3::peco::Peco::Alpha", ns.DoubleValue(0.7))
    for mode in ("Save", "Load"):
        ns.Config.SetDefault("ns3::ConfigStore::Filename", ns.StringValue(str(path)))
        ns.Config.SetDefault("ns3::ConfigStore::Mode", ns.StringValue(mode))
        store = ns.ConfigStore()
        store.ConfigureDefaults()
        store.__destruct__()
        if mode == "Save":
            ns.Config.Reset()
            ours = [line for line in path.read_text().splitlines(True) if " ns3::peco::" in line]
            path.write_text("".join(ours))
    result = script.record(PecoHelper(FIELD).Install(script.sensors()), 3600)
    assert result.summary["scenario"]["options"]["alpha"] == 0.7
