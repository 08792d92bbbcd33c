"""Sensors report by UDP over 6LoWPAN, on the radio that PeCO uses, to a sink with no protocol.

Run it with: python scenarios/udp_to_sink.py
"""

from ns import ns

from ns3_peco import Field, PecoHelper, Recorder

sink, sensors = ns.NodeContainer(), ns.NodeContainer()
sink.Create(1)
sensors.Create(40)
nodes = ns.NodeContainer(sink, sensors)

mobility = ns.MobilityHelper()
mobility.SetPositionAllocator(
    "ns3::RandomRectanglePositionAllocator",
    *("X", ns.StringValue("ns3::UniformRandomVariable[Min=0|Max=25]")),
    *("Y", ns.StringValue("ns3::UniformRandomVariable[Min=0|Max=12]")),
)
mobility.Install(nodes)

lr_wpan = ns.LrWpanHelper()  # Its channel reaches about 100 m, so the sink is one hop from all
devices = lr_wpan.Install(nodes)
lr_wpan.CreateAssociatedPan(devices, 1)

batteries = ns.BasicEnergySourceHelper()
batteries.Set("BasicEnergySourceInitialEnergyJ", ns.DoubleValue(5000))
batteries.Set("PeriodicEnergyUpdateInterval", ns.TimeValue(ns.Hours(1)))
batteries.Install(sensors)

internet = ns.InternetStackHelper()
internet.SetIpv4StackInstall(False)
internet.Install(nodes)
addresses = ns.Ipv6AddressHelper(ns.Ipv6Address("2001:db8::"), ns.Ipv6Prefix(64))
interfaces = addresses.Assign(ns.SixLowPanHelper().Install(devices))

server = ns.DynamicCast[ns.UdpServer](ns.UdpServerHelper(9).Install(sink).Get(0))
client = ns.UdpClientHelper(ns.Inet6SocketAddress(interfaces.GetAddress(0, 1), 9).ConvertTo())
client.SetAttribute("MaxPackets", ns.UintegerValue(0))
client.SetAttribute("Interval", ns.TimeValue(ns.Minutes(1)))
client.SetAttribute("PacketSize", ns.UintegerValue(20))
for index in range(sensors.GetN()):  # After the decision in each hour, and not all at once
    client.Install(sensors.Get(index)).Start(ns.Seconds(30 + index / 2))

peco = PecoHelper(Field(25, 12), energy="cc2420")
peco.SetAttribute("RadioOnWhenActive", True)
peco.SetAttribute("EnergyThresholdJ", 240)  # An hour with the radio on
recorder = Recorder(peco.Install(sensors))
ns.Simulator.Stop(ns.Hours(3))
ns.Simulator.Run()

result = recorder.result()
sent = 60 * (result.schedule["status"] == "active").sum()
print(f"The sink received {server.GetReceived()} of the active sensors' {sent} reports.")
print(result.periods[["period", "coverage_pct", "energy_j", "frames_sent", "frames_dropped"]])
ns.Simulator.Destroy()
