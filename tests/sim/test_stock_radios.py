"""A script's own traffic, and each stock radio."""

import numpy as np
import pytest
from stock import ACTIVE_W, FIELD, LISTENING_W, PLACES
from support import active_in, assert_energy_balances

from ns3_peco import (
    AlwaysOnHelper,
    EnergyProfile,
    InputError,
    PecoHelper,
    Protocol,
    ProtocolHelper,
    Status,
    schedule,
    status_of,
    trace,
)

RADIOS = ["lr-wpan", "wifi-g", "wifi", "wifi-spectrum", "simple"]
SENSORS = range(1, len(PLACES))


class Shifts(Protocol):
    """Odd nodes work in odd periods, and even ones in even periods. It sends nothing."""

    def start_period(self):
        works = (self.node.id + self.node.period) % 2 == 0
        self.node.set_status(Status.ACTIVE if works else Status.SLEEP)


def on_shifts(script, nodes, period_s=200, radio_on=True, **options):
    helper = ProtocolHelper(Shifts, FIELD, **options)
    helper.SetAttribute("Period", period_s)
    helper.SetAttribute("RadioOnWhenActive", radio_on)
    return helper.Install(script.some(nodes, range(1, nodes.GetN())))


def assert_silent_asleep(script, period_s, grace_s=0.012):
    times, nodes = script.tapped()
    times, nodes = times[nodes > 0], nodes[nodes > 0]
    asleep = (nodes + times // period_s) % 2 == 0
    assert len(times) and (times[asleep] % period_s < grace_s).all(), times[asleep]
    return len(times)


@pytest.mark.parametrize("kind", RADIOS)
def test_active_nodes_deliver_and_sleepers_drop(script, kind):
    nodes = script.sensors(kind=kind)
    server, dropped = script.udp(nodes, script.devices, kind), []
    for index in SENSORS if kind != "simple" else ():
        script.taps.OnAir(script.devices.Get(index))
    apps = on_shifts(script, nodes)
    trace(apps, "Drop", lambda node, device, packet: dropped.append(status_of(node)))
    result = script.record(apps, 800)
    # Odd nodes work for 160 + 200 s of the time that they send, and even ones for 400 s.
    offered = 4 * 36 + 3 * 40
    # ARP gives up on an address for 100 s when its requests are dropped.
    assert offered * (0.95 if kind == "lr-wpan" else 0.6) <= server.GetReceived() <= offered
    assert dropped.count(Status.SLEEP) > 0.9 * len(dropped)  # The rest were made while asleep
    assert len(dropped) == result.summary["frames_dropped"]
    if kind != "simple":
        assert assert_silent_asleep(script, 200) == result.summary["frames_sent"]
    assert_energy_balances(result)


@pytest.mark.parametrize("kind", RADIOS)
def test_a_full_queue_is_dropped_at_sleep_and_not_sent_on_waking(script, kind):
    nodes = script.sensors(PLACES[:3], kind=kind, joules=1e5)
    script.udp(nodes, script.devices, kind, 0.002, 60 if kind == "lr-wpan" else 1400)
    for index in (1, 2) if kind != "simple" else ():
        script.taps.OnAir(script.devices.Get(index))
    result = script.record(on_shifts(script, nodes, 41), 43)
    assert result.summary["frames_sent"] > 100
    if kind != "simple":
        assert_silent_asleep(script, 41)


def test_what_waited_for_a_route_while_asleep_is_not_sent_on_waking(script):
    nodes = script.sensors(PLACES[:2], kind="wifi-g")
    script.taps.OnArrival(
        script.udp(nodes, script.devices, "wifi-g", 1, routing=script.ns.AodvHelper())
    )
    script.record(on_shifts(script, nodes, 60), 180)
    times, _ = script.tapped()
    assert 50 <= (times > 120).sum() <= 60  # One a second, and none of the sleep's


@pytest.mark.parametrize("kind", RADIOS)
def test_each_bit_of_the_scripts_is_billed_at_both_ends(script, kind):
    ns, nodes = script.ns, script.sensors(PLACES[:2], kind=kind)
    sender, to = script.devices.Get(0), script.devices.Get(1).GetAddress()
    for frame in range(10):
        schedule(50 + frame, lambda: sender.Send(ns.Create[ns.Packet](50), to, 0x0800))
    helper = AlwaysOnHelper(FIELD)
    helper.SetAttribute("RadioOnWhenActive", True)
    result = script.record(helper.Install(nodes), 3600)
    surplus_j = (LISTENING_W - ACTIVE_W) * 3600
    assert list(result.nodes["reporting_j"]) == pytest.approx([surplus_j + 4000 * 0.2575e-3] * 2)
    assert result.summary["frames_received"] == 10


def test_without_the_attribute_nothing_goes_out_and_a_note_says_why(script):
    nodes = script.sensors()
    server = script.udp(nodes, script.devices, "lr-wpan")
    result = script.record(on_shifts(script, nodes, radio_on=False), 400)
    assert (server.GetReceived(), result.summary["frames_sent"]) == (0, 0)
    assert "RadioOnWhenActive" in " ".join(result.summary["notes"])


@pytest.mark.parametrize("kind", RADIOS)
def test_peco_shares_its_radio_and_the_dead_are_silent(script, kind):
    nodes = script.sensors(kind=kind, joules=25)
    server, died_s = script.udp(nodes, script.devices, kind, 3), {}
    helper = PecoHelper(FIELD)
    for name, value in {"Period": 300, "RadioOnWhenActive": True, "EnergyThresholdJ": 0}.items():
        helper.SetAttribute(name, value)
    apps = helper.Install(script.some(nodes, SENSORS))
    now = script.ns.Simulator.Now
    trace(apps, "Status", lambda node, _, after: died_s.update({node: now().GetSeconds()}))
    for index in SENSORS if kind != "simple" else ():
        script.taps.OnAir(script.devices.Get(index))
    result = script.record(apps)
    assert result.summary["died_out"] and result.summary["no_verdict_count"] <= 1
    assert 0 < len(active_in(result, 1)) < 4 and server.GetReceived() > 300
    assert all(time < died_s[node] + 0.001 for time, node in zip(*script.tapped(), strict=True))
    assert_energy_balances(result)


@pytest.mark.parametrize("when", ["before", "after", "running", "exempt"])
def test_a_second_radio_is_gated_and_billed_unless_exempt(script, when):
    ns, nodes, second = script.ns, script.sensors(PLACES[:3]), []

    def add():
        second.append(script.radios(nodes))
        for index in (1, 2):
            script.taps.OnAir(second[0].Get(index))

    if when in ("before", "exempt"):
        add()
    if when == "exempt":
        AlwaysOnHelper(FIELD).Exempt(second[0])
    apps = on_shifts(
        script, nodes, energy=EnergyProfile(bit_mj=0, radio_listen_mw=50, radio_transmit_mw=50)
    )
    if when == "after":
        add()
    if when == "running":
        schedule(1e-6, add)
    for index in (1, 2):
        schedule(
            99,
            lambda i: (d := second[0].Get(i)).Send(ns.Create[ns.Packet](9), d.GetBroadcast(), 0),
            index,
        )
    result = script.record(apps, 200)
    assert list(script.tapped()[1]) in ([[1, 2], [2, 1]] if when == "exempt" else [[1]])
    radios_w = 0.05 if when == "exempt" else 0.1
    assert result.nodes["reporting_j"][0] == pytest.approx(
        (LISTENING_W - ACTIVE_W + radios_w) * 200
    )
    assert result.nodes["sleep_j"][1] == pytest.approx(0.02e-3 * 200, abs=1e-5)


def test_a_script_that_takes_the_macs_callback_gets_its_own_frames_only(script):
    import cppyy

    cppyy.cppdef("""void takeMac(ns3::Ptr<ns3::NetDevice> device) {
        using namespace ns3::lrwpan;
        auto mac = ns3::DynamicCast<LrWpanNetDevice>(device)->GetMac();
        mac->SetMcpsDataIndicationCallback([](McpsDataIndicationParams, ns3::Ptr<ns3::Packet>) { taps::Note(1); });
        mac->SetMcpsDataConfirmCallback([](McpsDataConfirmParams) { taps::Note(2); }); }""")
    ns, nodes = script.ns, script.sensors()
    for index in range(len(PLACES)):
        cppyy.gbl.takeMac(script.devices.Get(index))
    first = script.devices.Get(0)
    schedule(2.5, lambda: first.Send(ns.Create[ns.Packet](9), first.GetBroadcast(), 0))
    result = script.record(PecoHelper(FIELD).Install(nodes), 3600)
    assert sorted(script.tapped()[1]) == [1] * 7 + [2]
    assert result.summary["solved_program_count"] == 1 and len(active_in(result, 1)) < 4


def uan(script, nodes):
    return script.ns.UanHelper().Install(nodes)


def aloha(script, nodes):
    ns, helper = script.ns, script.ns.AdhocAlohaNoackIdealPhyHelper()
    helper.SetChannel(ns.SpectrumChannelHelper.Default().Create())
    density = ns.MicrowaveOvenSpectrumValueHelper.CreatePowerSpectralDensityMwo1()
    helper.SetTxPowerSpectralDensity(density)
    helper.SetNoisePowerSpectralDensity(density)
    return helper.Install(nodes)


def mesh(script, nodes):
    ns = script.ns
    phy, helper = ns.YansWifiPhyHelper(), ns.MeshHelper.Default()
    phy.SetChannel(ns.YansWifiChannelHelper.Default().Create())
    helper.SetStackInstaller("ns3::Dot11sStack")
    return helper.Install(phy, nodes)


def bare(name):
    def add(script, nodes):
        nodes.Get(0).AddDevice(script.ns.CreateObject[getattr(script.ns, name)]())

    return add


def lte(script, nodes):
    script.lte = script.ns.CreateObject[script.ns.LteHelper]()
    return script.lte.InstallUeDevice(nodes)


def wimax(script, nodes):
    helper = script.ns.WimaxHelper
    return helper().Install(
        nodes,
        helper.DEVICE_TYPE_SUBSCRIBER_STATION,
        helper.SIMPLE_PHY_TYPE_OFDM,
        helper.SCHED_TYPE_SIMPLE,
    )


def beacons(script, nodes):
    device = script.radios(nodes).Get(0)
    script.ns.DynamicCast[script.ns.lrwpan.LrWpanNetDevice](device).GetCsmaCa().SetSlottedCsmaCa()


def amsdu(script, nodes):
    script.ns.Config.SetDefault("ns3::WifiMac::BE_MaxAmsduSize", script.ns.UintegerValue(3000))
    script.radios(nodes, "wifi")
    script.ns.Config.Reset()


def fragments(script, nodes):
    device = script.ns.DynamicCast[script.ns.WifiNetDevice](script.radios(nodes, "wifi").Get(0))
    device.GetRemoteStationManager().SetFragmentationThreshold(400)


REFUSED = {
    "FragmentationThreshold": fragments,
    "UanNetDevice": uan,
    "AlohaNoackNetDevice": aloha,
    "MeshPointDevice": mesh,
    "LteUeNetDevice": lte,
    "SubscriberStationNetDevice": wimax,
    "NonCommunicatingNetDevice": bare("NonCommunicatingNetDevice"),
    "StaWifiMac": lambda script, nodes: script.radios(nodes, "wifi", "ns3::StaWifiMac"),
    "ApWifiMac": lambda script, nodes: script.radios(nodes, "wifi", "ns3::ApWifiMac"),
    "beacon-enabled": beacons,
    "MaxAmsduSize": amsdu,
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_radio_that_cannot_sleep_is_refused_by_name(script, name):
    nodes = script.sensors(PLACES[:1])
    REFUSED[name](script, nodes)
    with pytest.raises(InputError, match=name):
        PecoHelper(FIELD).Install(nodes)


def test_such_a_radio_is_refused_after_install_too(script):
    nodes = script.sensors()
    apps = PecoHelper(FIELD).Install(nodes)
    uan(script, nodes)
    with pytest.raises(InputError, match=r"UanNetDevice.*Exempt"):
        script.record(apps, 3600)


def test_an_exempt_radio_and_a_wire_are_left_alone(script):
    nodes, helper = script.sensors(PLACES[:2]), AlwaysOnHelper(FIELD)
    helper.Exempt(uan(script, nodes))
    script.ns.PointToPointHelper().Install(nodes)
    script.ns.CsmaHelper().Install(nodes)
    result = script.record(helper.Install(nodes), 3600)
    assert result.periods["energy_j"][0] == pytest.approx(2 * ACTIVE_W * 3600)


_ZIGBEE = """
namespace zigbee_script {
using namespace ns3; using namespace ns3::zigbee;
void Join(Ptr<ZigbeeStack> stack, int index) {
    auto nwk = stack->GetNwk(); auto raw = PeekPointer(nwk); const int node = stack->GetNode()->GetId();
    if (index == 0) {
        NlmeNetworkFormationRequestParams form;
        form.m_scanChannelList.channelPageCount = 1; form.m_scanChannelList.channelsField[0] = ALL_CHANNELS;
        form.m_scanDuration = 0; form.m_superFrameOrder = 15; form.m_beaconOrder = 15;
        nwk->SetNldeDataIndicationCallback([](NldeDataIndicationParams, Ptr<Packet>) { taps::Note(0); });
        Simulator::ScheduleWithContext(node, Seconds(1), &ZigbeeNwk::NlmeNetworkFormationRequest, nwk, form);
        return;
    }
    nwk->SetNlmeNetworkDiscoveryConfirmCallback([raw](NlmeNetworkDiscoveryConfirmParams found) {
        if (found.m_netDescList.empty()) return;
        zigbee::CapabilityInformation role; role.SetDeviceType(ROUTER); role.SetAllocateAddrOn(true);
        NlmeJoinRequestParams join; join.m_rejoinNetwork = JoiningMethod::ASSOCIATION;
        join.m_capabilityInfo = role.GetCapability(); join.m_extendedPanId = found.m_netDescList[0].m_extPanId;
        Simulator::ScheduleNow(&ZigbeeNwk::NlmeJoinRequest, raw, join); });
    NlmeNetworkDiscoveryRequestParams look;
    look.m_scanChannelList.channelPageCount = 1; look.m_scanChannelList.channelsField[0] = 0x7800; look.m_scanDuration = 2;
    Simulator::ScheduleWithContext(node, Seconds(2 + 3 * index), &ZigbeeNwk::NlmeNetworkDiscoveryRequest, nwk, look);
    NldeDataRequestParams data; data.m_dstAddr = Mac16Address("00:00"); data.m_discoverRoute = 1;
    for (int at = 200; at < 1000; at += 100)
        Simulator::ScheduleWithContext(node, Seconds(at + index), &ZigbeeNwk::NldeDataRequest, nwk, data, Create<Packet>(9));
}}
"""


@pytest.mark.parametrize("start_s", [100, 0])
def test_a_scripts_zigbee_stack_works_once_it_has_joined(script, start_s):
    import cppyy

    if not hasattr(cppyy.gbl, "zigbee_script"):
        cppyy.cppdef(_ZIGBEE)
    ns, nodes, radio = script.ns, script.nodes(), script.ns.LrWpanHelper()
    devices = radio.Install(nodes)
    radio.SetExtendedAddresses(devices)
    stacks = ns.ZigbeeHelper().Install(devices)
    for index in range(len(PLACES)):
        cppyy.gbl.zigbee_script.Join(stacks.Get(index), index)
    script.batteries(nodes)
    helper = PecoHelper(FIELD)
    helper.SetAttribute("RadioOnWhenActive", True)
    apps = helper.Install(script.some(nodes, SENSORS))
    apps.Start(ns.Seconds(start_s))
    if not start_s:
        with pytest.raises(InputError, match="ZigbeeStack"):
            script.record(apps, 3700)
        return
    result = script.record(apps, 3700)
    assert result.summary["solved_program_count"] == 1
    assert len(script.tapped()[0]) == 8 * len(active_in(result, 1)) < 8 * 4


def test_frames_lost_counts_the_scripts_frames_from_a_node_with_no_protocol(script):
    ns, nodes = script.ns, script.sensors(PLACES[:2])
    deaf = ns.CreateObject[ns.RateErrorModel]()
    deaf.SetRate(1)
    ns.DynamicCast[ns.lrwpan.LrWpanNetDevice](
        script.devices.Get(1)
    ).GetPhy().SetPostReceptionErrorModel(deaf)
    relay = script.devices.Get(0)
    for at_s in np.arange(5) + 50.0:
        schedule(at_s, lambda: relay.Send(ns.Create[ns.Packet](9), relay.GetBroadcast(), 0))
    summary = script.record(on_shifts(script, nodes), 200).summary
    assert (summary["frames_lost"], summary["frames_received"]) == (5, 0)


def test_a_burst_on_a_simple_device_is_billed_frame_by_frame(script):
    ns, nodes = script.ns, script.sensors(PLACES[:2], kind="simple")
    device = script.devices.Get(1)
    for _ in range(50):
        schedule(50, lambda: device.Send(ns.Create[ns.Packet](50), device.GetBroadcast(), 0x0800))
    power = EnergyProfile(listening_mw=9.72, bit_mj=0, radio_transmit_mw=1000)
    result = script.record(on_shifts(script, nodes, energy=power), 200)
    assert result.periods["reporting_j"][0] == pytest.approx(50 * (50 + 17) * 32e-6)


def test_the_radio_follows_a_change_of_the_attribute_at_once(script):
    apps = on_shifts(script, script.sensors(PLACES[:2]))
    schedule(50, apps.Get(0).SetAttribute, "RadioOnWhenActive", script.ns.BooleanValue(False))
    periods = script.record(apps, 200).periods
    assert periods["reporting_j"][0] == pytest.approx(50 * (LISTENING_W - ACTIVE_W))
