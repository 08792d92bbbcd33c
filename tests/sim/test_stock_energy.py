"""Each stock energy source, harvester and load."""

import math

import numpy as np
import pytest
from stock import ACTIVE_W, FIELD, PERIOD_J, PLACES
from support import assert_energy_balances

from ns3_peco import (
    AlwaysOnHelper,
    InputError,
    PecoHelper,
    Protocol,
    ProtocolHelper,
    Status,
    schedule,
    trace,
)


def lone(script):
    nodes = script.nodes(PLACES[:1])
    script.radios(nodes)
    return nodes


def always_on(nodes, **attributes):
    helper = AlwaysOnHelper(FIELD)
    for name, value in attributes.items():
        helper.SetAttribute(name, value)
    return helper.Install(nodes)


def deaths(script, apps):
    times, now = [], script.ns.Simulator.Now
    trace(
        apps,
        "Status",
        lambda _, __, after: after == Status.DEAD and times.append(now().GetSeconds()),
    )
    return times


def rv(script, nodes):
    ns, helper = script.ns, script.ns.RvBatteryModelHelper()
    helper.Set("RvBatteryModelAlphaValue", ns.DoubleValue(1000))  # mA min, or 213 J
    helper.Set("RvBatteryModelPeriodicEnergyUpdateInterval", ns.TimeValue(ns.Seconds(900)))
    return helper.Install(nodes)


def generic(script, nodes):
    ns, helper = script.ns, script.ns.GenericBatteryModelHelper()
    sizes = {"MaxCapacity": 0.02, "NominalCapacity": 0.011, "ExponentialCapacity": 0.003}
    for name, value in (sizes | {"TypicalDischargeCurrent": 0.02}).items():
        helper.Set(name, ns.DoubleValue(value))
    helper.Set("PeriodicEnergyUpdateInterval", ns.TimeValue(ns.Seconds(900)))
    return helper.Install(nodes).__deref__()


def li_ion(script, nodes):
    ns, helper = script.ns, script.ns.LiIonEnergySourceHelper()
    sizes = {"RatedCapacity": 0.02, "NomCapacity": 0.009, "ExpCapacity": 0.0098, "TypCurrent": 0.02}
    for name, value in (
        sizes | {"LiIonEnergySourceInitialEnergyJ": 300, "ExpCellVoltage": 3.75}
    ).items():
        helper.Set(name, ns.DoubleValue(value))
    helper.Set("PeriodicEnergyUpdateInterval", ns.TimeValue(ns.Seconds(900)))
    return helper.Install(nodes)


SOURCES = {
    "Basic": lambda script, nodes: script.batteries(nodes, 250),
    "Rv": rv,
    "Generic": generic,
    "LiIon": li_ion,
}


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("harvest_w", [0, 0.004])
def test_every_source_bills_joules_and_balances(script, source, harvest_w):
    nodes = lone(script)
    sources = SOURCES[source](script, nodes)
    if harvest_w:
        script.harvest(sources, harvest_w)
    result = script.record(always_on(nodes), 3 * 3600)
    assert list(result.periods["energy_j"]) == pytest.approx([PERIOD_J] * 3)
    assert list(result.periods["harvested_j"]) == pytest.approx([harvest_w * 3600] * 3)
    assert_energy_balances(result, source in ("Basic", "LiIon"))


@pytest.mark.parametrize("source", SOURCES)
def test_peco_runs_every_source_down_with_its_lumps(script, source):
    nodes = script.nodes(PLACES[:4])
    script.radios(nodes)
    SOURCES[source](script, nodes)
    result = script.record(PecoHelper(FIELD).Install(nodes))
    assert result.summary["died_out"] and result.lifetime(30) >= 5
    spent = result.nodes[["active_j", "sleep_j", "listening_j", "communication_j"]].sum(axis=1)
    assert (spent > 0.6 * result.nodes["initial_energy_j"]).all()
    assert_energy_balances(result, source in ("Basic", "LiIon"))


def test_an_rv_battery_dies_when_the_models_closed_form_says(script):
    nodes = lone(script)
    rv(script, nodes)
    died_s = deaths(script, apps := always_on(nodes, EnergyThresholdJ=0))
    result = script.record(apps)
    milliamperes = 1e3 * ACTIVE_W / 3.55
    unavailable_min = 2 * sum(1 / (0.637 * m) ** 2 for m in range(1, 11))
    assert died_s == [pytest.approx(60 * (1000 / milliamperes - unavailable_min), abs=1)]
    assert result.nodes["initial_energy_j"][0] == pytest.approx(1000 * 0.06 * 3.55)


def generic_volts(drawn, amperes):
    a, b, q = 4.18 - 3.75, 3 / 0.003, 0.02
    e0 = 4.18 + 0.083 * 0.02 - a
    k = (e0 - 3.59 - 0.083 * 0.02 + a * math.exp(-b * 0.011)) / (q / (q - 0.011) * (0.011 + 0.02))
    return e0 - 0.083 * amperes - k * q / (q - drawn) * (amperes + drawn) + a * math.exp(-b * drawn)


def li_ion_volts(drawn, amperes):
    a, b, q = 4.05 - 3.75, 3 / 0.0098, 0.02
    k = abs((4.05 - 3.6 + a * (math.exp(-b * 0.009) - 1)) * (q - 0.009) / 0.009)
    return 4.05 + k + 0.083 * (0.02 - amperes) - a - k * q / (q - drawn) + a * math.exp(-b * drawn)


@pytest.mark.parametrize(
    ("source", "volts_at"), [("Generic", generic_volts), ("LiIon", li_ion_volts)]
)
def test_a_cell_dies_at_its_cut_off_voltage(script, source, volts_at):
    nodes = lone(script)
    SOURCES[source](script, nodes)
    died_s = deaths(script, apps := always_on(nodes, EnergyThresholdJ=0))
    result = script.record(apps)
    seconds, drawn, volts = 0, 0.0, volts_at(0, 0)
    while volts > 3.3:
        seconds, drawn = seconds + 1, drawn + ACTIVE_W / volts / 3600
        volts = volts_at(drawn, ACTIVE_W / volts)
    assert died_s == [pytest.approx(seconds, rel=2e-3)]
    assert result.nodes["final_energy_j"][0] > 20  # It is the voltage that ended it


@pytest.mark.parametrize(
    "preset", ["PANASONIC_HHR650D_NIMH", "CSB_GP1272_LEADACID", "PANASONIC_CGR18650DA_LION"]
)
@pytest.mark.parametrize("whole", [True, False])
def test_a_preset_cell_is_found_though_the_script_keeps_nothing(script, preset, whole):
    ns, nodes = script.ns, lone(script)
    ns.GenericBatteryModelHelper().Install(
        nodes if whole else nodes.Get(0), getattr(ns.energy, preset)
    )
    assert script.record(always_on(nodes), 3600).periods["energy_j"][0] == pytest.approx(PERIOD_J)


@pytest.mark.parametrize("source", ["Rv", "Generic", "LiIon"])
def test_a_full_battery_takes_no_more(script, source):
    nodes = lone(script)
    script.harvest(SOURCES[source](script, nodes), 0.5)
    result = script.record(always_on(nodes), 2 * 3600)
    assert list(result.periods["harvested_j"]) == pytest.approx([PERIOD_J] * 2)


def test_a_harvesters_power_holds_until_it_changes(script):
    ns, nodes, helper = script.ns, lone(script), script.ns.BasicEnergyHarvesterHelper()
    helper.Set("PeriodicHarvestedPowerUpdateInterval", ns.TimeValue(ns.Hours(1)))
    power = ns.CreateObject[ns.DeterministicRandomVariable]()
    power.SetValueArray([0.0, 0.01, 0.02])
    helper.Set("HarvestablePower", ns.PointerValue(power))
    helper.Install(script.batteries(nodes))
    result = script.record(always_on(nodes), 3 * 3600)
    assert list(result.periods["harvested_j"]) == pytest.approx([0, 36, 72], abs=1e-6)
    assert_energy_balances(result)


def simple_load(script, nodes, source):
    load = script.ns.CreateObject[script.ns.energy.SimpleDeviceEnergyModel]()
    load.SetNode(nodes.Get(0))
    load.SetEnergySource(source)
    source.AppendDeviceEnergyModel(load)
    return load


def test_another_load_is_booked_and_brings_death_forward(script):
    nodes = lone(script)
    load = simple_load(script, nodes, script.batteries(nodes, 100, 3600).Get(0))
    schedule(1000, load.SetCurrentA, 0.02)
    died_s = deaths(script, apps := always_on(nodes))
    result = script.record(apps, 4 * 3600)
    lasted_s = (100 + 0.06 * 1000) / (0.06 + ACTIVE_W)
    assert died_s == [pytest.approx(lasted_s)]
    assert result.nodes["other_loads_j"][0] == pytest.approx(0.06 * (lasted_s - 1000))
    assert_energy_balances(result)


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("when", ["before the start", "after death", "after the stop"])
def test_no_load_drives_a_source_into_an_abort(script, source, when):
    ns, nodes = script.ns, lone(script)
    battery = SOURCES[source](script, nodes).Get(0)
    load, apps = simple_load(script, nodes, battery), always_on(nodes)
    schedule(
        {"before the start": 1, "after death": 9 * 3600, "after the stop": 4000}[when],
        load.SetCurrentA,
        0.1,
    )
    apps.Start(ns.Hours(5 * (when == "before the start")))
    apps.Stop(ns.Hours(1 * (when == "after the stop")))
    result = script.record(apps, 20 * 3600)
    assert (len(result.periods) == 0) == (when == "before the start")
    assert 0 <= battery.GetRemainingEnergy() < 0.5 * battery.GetInitialEnergy()


class Naps(Protocol):
    def start_period(self):
        self.node.set_timer(10, lambda: self.node.set_status(Status.SLEEP))


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("harvest_w", [0, 0.002])
def test_wifis_energy_model_bills_every_waking_down_to_an_empty_source(script, source, harvest_w):
    nodes = script.nodes(PLACES[:1])
    devices, sources = script.radios(nodes, "wifi"), SOURCES[source](script, nodes)
    model = script.ns.WifiRadioEnergyModelHelper()
    model.Set("IdleCurrentA", script.ns.DoubleValue(0.273 if source == "Basic" else 0.05))
    model.Install(devices, sources)
    if harvest_w:
        script.harvest(sources, harvest_w)
    helper = ProtocolHelper(Naps, FIELD, energy="wifi")
    helper.SetAttribute("EnergyThresholdJ", 0)
    result = script.record(helper.Install(nodes), 400 * 3600 if harvest_w else None)
    periods = result.periods
    assert list(periods["listening_j"][:3]) == pytest.approx([10 * 9.72e-3] * 3)  # Not billed twice
    if source == "Basic":
        assert list(periods["other_loads_j"][:20]) == pytest.approx([10 * 0.273 * 3] * 20)
        assert result.summary["died_out"] and result.nodes["final_energy_j"][0] < 1e-6 + 8 * bool(
            harvest_w
        )
    assert (periods["other_loads_j"][:3] > 1.5).all()
    assert_energy_balances(result, source == "Basic")


def test_wifis_energy_model_under_peco_and_on_an_exempt_radio(script):
    ns, nodes = script.ns, script.sensors(PLACES[:4], kind="wifi-g", joules=300)
    second, helper = script.radios(nodes, "wifi-g"), PecoHelper(FIELD)
    models = ns.WifiRadioEnergyModelHelper().Install(script.devices, script.sources)
    small = ns.WifiRadioEnergyModelHelper()
    small.Set("IdleCurrentA", ns.DoubleValue(0.001))
    spare = small.Install(second, script.sources)
    helper.Exempt(second)
    helper.SetAttribute("EnergyThresholdJ", 0)
    result = script.record(helper.Install(nodes))
    theirs = [
        models.Get(i).GetTotalEnergyConsumption() + spare.Get(i).GetTotalEnergyConsumption()
        for i in range(4)
    ]
    assert list(result.nodes["other_loads_j"]) == pytest.approx(theirs, abs=0.01)
    assert result.summary["died_out"]


def test_the_acoustic_modems_model_is_refused_by_name(script):
    ns, nodes, helper = script.ns, script.sensors(), PecoHelper(FIELD)
    modems = ns.UanHelper().Install(nodes)
    ns.AcousticModemEnergyModelHelper().Install(modems, script.sources)
    helper.Exempt(modems)
    with pytest.raises(InputError, match="AcousticModemEnergyModel"):
        helper.Install(nodes)


def solar_schedule(joules, harvest_w, periods):
    for _ in range(periods):
        yield (is_active := joules >= 36)
        joules += harvest_w * 3600 - PERIOD_J * is_active


@pytest.mark.parametrize("joules", [50, 5])
def test_a_revived_node_rejoins_and_the_recorder_waits(script, joules):
    nodes = lone(script)
    script.harvest(script.batteries(nodes, joules), 0.003)
    result = script.record(always_on(nodes, Revive=True), 12 * 3600, stop_when_dead=True)
    assert list(result.schedule["status"] == "active") == list(solar_schedule(joules, 0.003, 12))
    assert not result.summary["died_out"]
    assert_energy_balances(result)


def test_without_revive_a_node_stays_out(script):
    nodes = lone(script)
    script.harvest(script.batteries(nodes, 50), 0.003)
    result = script.record(always_on(nodes), 12 * 3600)
    assert (len(result.periods), result.summary["died_out"]) == (1, True)


@pytest.mark.parametrize("recharged", [True, False])
def test_periods_of_death_count_only_if_the_script_recharges_a_node(script, recharged):
    ns, nodes = script.ns, lone(script)
    battery = ns.DynamicCast[ns.energy.BasicEnergySource](script.batteries(nodes, 40).Get(0))
    if recharged:
        schedule(ns.Hours(3.5), battery.SetInitialEnergy, 40)
    result = script.record(always_on(nodes, Revive=True), 9 * 3600)
    assert list(np.sign(result.periods["coverage_pct"])) == ([1, 0, 0, 0, 1] if recharged else [1])
    assert result.summary["died_out"]
    assert_energy_balances(result, is_linear=not recharged)


@pytest.mark.parametrize("where", ["a second source", "mains"])
def test_wifis_energy_model_on_a_source_that_is_not_the_sensors_is_refused(script, where):
    nodes = script.sensors(PLACES[:1], kind="wifi")
    source = script.sources if where == "mains" else script.batteries(nodes)
    script.ns.WifiRadioEnergyModelHelper().Install(script.devices, source)
    with pytest.raises(InputError, match="WifiRadioEnergyModel"):
        always_on(nodes, MainsPowered=where == "mains")


@pytest.mark.parametrize("at_s", [5, 100])
def test_wifis_energy_model_may_come_in_the_run(script, at_s):
    nodes = script.sensors(PLACES[:1], kind="wifi", joules=100)
    schedule(at_s, script.ns.WifiRadioEnergyModelHelper().Install, script.devices, script.sources)
    helper = ProtocolHelper(Naps, FIELD, energy="wifi")
    helper.SetAttribute("EnergyThresholdJ", 0)
    periods = script.record(helper.Install(nodes)).periods
    assert list(periods["energy_j"][:10]) == pytest.approx(
        [10 * (0.819 + 9.72e-3) + 3590 * 2e-5] * 10
    )
    assert periods["other_loads_j"][1] == pytest.approx(8.19)
