"""AODV against OLSR over the sensors that PeCO keeps awake, measured by FlowMonitor.

Run it with: python scenarios/aodv_against_olsr.py
"""

from typing import Any

from ns import ns

from ns3_peco import Field, PecoHelper, Recorder, Status, schedule, status_of

SENSORS, PERIOD_S, PERIODS = 40, 120, 2


def build_network() -> tuple[Any, Any]:
    """Node 0 is the sink, in a corner. The streams are fixed, so both routings get one network."""
    nodes = ns.NodeContainer()
    nodes.Create(1 + SENSORS)
    places = ns.CreateObject[ns.RandomRectanglePositionAllocator]()
    places.SetAttribute("X", ns.StringValue("ns3::UniformRandomVariable[Min=0|Max=25]"))
    places.SetAttribute("Y", ns.StringValue("ns3::UniformRandomVariable[Min=0|Max=12]"))
    places.AssignStreams(1000)
    mobility = ns.MobilityHelper()
    mobility.SetPositionAllocator(places)
    mobility.Install(nodes)
    nodes.Get(0).GetObject[ns.MobilityModel]().SetPosition(ns.Vector(2, 2, 0))

    channel = ns.YansWifiChannelHelper()
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel")
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", ns.DoubleValue(10))
    phy, mac, wifi = ns.YansWifiPhyHelper(), ns.WifiMacHelper(), ns.WifiHelper()
    phy.SetChannel(channel.Create())
    mac.SetType("ns3::AdhocWifiMac")
    wifi.SetStandard(ns.WIFI_STANDARD_80211a)
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager")
    return nodes, wifi.Install(phy, mac, nodes)


def simulate(name: str, routing: Any) -> None:
    nodes, devices = build_network()
    sensors = ns.NodeContainer()
    for index in range(SENSORS):
        sensors.Add(nodes.Get(1 + index))
    batteries = ns.BasicEnergySourceHelper()
    batteries.Set("BasicEnergySourceInitialEnergyJ", ns.DoubleValue(2000))
    batteries.Install(sensors)

    internet = ns.InternetStackHelper()
    internet.SetRoutingHelper(routing)
    internet.Install(nodes)
    addresses = ns.Ipv4AddressHelper(ns.Ipv4Address("10.0.0.0"), ns.Ipv4Mask("255.255.255.0"))
    sink = ns.InetSocketAddress(addresses.Assign(devices).GetAddress(0), 9).ConvertTo()
    # Or one lost ARP request would cost a next hop for 100 s, and look like a fault of the routing.
    ns.NeighborCacheHelper().PopulateNeighborCache()
    ns.UdpServerHelper(9).Install(nodes.Get(0))
    client = ns.UdpClientHelper(sink)
    client.SetAttribute("MaxPackets", ns.UintegerValue(30))
    client.SetAttribute("Interval", ns.TimeValue(ns.Seconds(2)))
    client.SetAttribute("PacketSize", ns.UintegerValue(20))
    reporters = []

    def report() -> None:
        for index in range(SENSORS):
            if status_of(sensors.Get(index)) == Status.ACTIVE:
                client.Install(sensors.Get(index)).Start(ns.Seconds(index / 20))
                reporters.append(index)

    for period in range(PERIODS):  # Once the routes have had time to leave the sleepers out
        schedule(period * PERIOD_S + 45, report)

    peco = PecoHelper(Field(25, 12), energy="wifi")
    peco.SetAttribute("Period", PERIOD_S)
    peco.SetAttribute("RadioOnWhenActive", True)
    recorder = Recorder(peco.Install(sensors))
    peco.AssignStreams(sensors, 0)
    flows = ns.FlowMonitorHelper()
    monitor = flows.InstallAll()
    ns.Simulator.Stop(ns.Seconds(PERIODS * PERIOD_S))
    ns.Simulator.Run()

    classifier = ns.DynamicCast[ns.Ipv4FlowClassifier](flows.GetClassifier())
    ours = [
        s for flow, s in monitor.GetFlowStats() if classifier.FindFlow(flow).destinationPort == 9
    ]
    received = sum(stats.rxPackets for stats in ours)
    delay_ms = 1e3 * sum(stats.delaySum.GetSeconds() for stats in ours) / received
    periods = recorder.result().periods
    print(
        f"{name}: {received} of {30 * len(reporters)} reports, in {delay_ms:.1f} ms; "
        f"{periods['frames_sent'].sum()} frames, {periods['coverage_pct'].mean():.1f} % covered"
    )
    ns.Simulator.Destroy()


simulate("AODV", ns.AodvHelper())
simulate("OLSR", ns.OlsrHelper())
