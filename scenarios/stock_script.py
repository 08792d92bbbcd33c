"""PeCO in an ordinary ns-3 script: everything but the protocol is built with stock calls.

Run it with: python scenarios/stock_script.py [NODES]
"""

import sys

from ns import ns

from ns3_peco import Field, PecoHelper, Recorder, Status, trace

nodes = ns.NodeContainer()
nodes.Create(int(sys.argv[1]) if len(sys.argv) > 1 else 100)

mobility = ns.MobilityHelper()
mobility.SetPositionAllocator(
    "ns3::RandomRectanglePositionAllocator",
    "X",
    ns.StringValue("ns3::UniformRandomVariable[Min=0|Max=50]"),
    "Y",
    ns.StringValue("ns3::UniformRandomVariable[Min=0|Max=25]"),
)
mobility.Install(nodes)

lr_wpan = ns.LrWpanHelper()
lr_wpan.AddPropagationLossModel("ns3::RangePropagationLossModel", "MaxRange", ns.DoubleValue(10))
devices = lr_wpan.Install(nodes)

batteries = ns.BasicEnergySourceHelper()
batteries.Set("BasicEnergySourceInitialEnergyJ", ns.DoubleValue(600))
# The bill is exact at any interval, and the default of a second is most of a run's time.
batteries.Set("PeriodicEnergyUpdateInterval", ns.TimeValue(ns.Hours(1)))
batteries.Install(nodes)

peco = PecoHelper(Field(50, 25), alpha=0.6, beta=0.4)
peco.SetAttribute("EnergyThresholdJ", ns.DoubleValue(36))
apps = peco.Install(nodes)
used = peco.AssignStreams(nodes, 0)
lr_wpan.AssignStreams(devices, used)

deaths_h: list[float] = []


def note_death(node: int, before: Status | None, after: Status) -> None:
    if after == Status.DEAD:
        deaths_h.append(ns.Simulator.Now().GetHours())


trace(apps, "Status", note_death)
recorder = Recorder(apps)  # It stops the simulation once no node can take part
ns.Simulator.Run()
ns.Simulator.Destroy()

result = recorder.result()
print(f"{len(deaths_h)} nodes died, from hour {deaths_h[0]:.0f} to hour {deaths_h[-1]:.0f}.")
print(f"Lifetime50: {result.lifetime(50)} periods.")
print(result.periods[["period", "coverage_pct", "active_pct", "energy_j"]].head(3))
