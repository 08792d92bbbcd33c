"""Moving sensors with solar panels. They drop out in the night, and rejoin in the morning.

Run it with: python scenarios/solar_rovers.py [FOLDER]
"""

import math
import sys

from ns import ns

from ns3_peco import Field, PecoHelper, Recorder, schedule

nodes = ns.NodeContainer()
nodes.Create(40)

mobility = ns.MobilityHelper()
mobility.SetPositionAllocator(
    "ns3::RandomRectanglePositionAllocator",
    *("X", ns.StringValue("ns3::UniformRandomVariable[Min=0|Max=25]")),
    *("Y", ns.StringValue("ns3::UniformRandomVariable[Min=0|Max=12]")),
)
mobility.SetMobilityModel(
    "ns3::RandomDirection2dMobilityModel",
    *("Bounds", ns.RectangleValue(ns.Rectangle(0, 25, 0, 12))),
    *("Speed", ns.StringValue("ns3::ConstantRandomVariable[Constant=0.0005]")),
)
mobility.Install(nodes)

lr_wpan = ns.LrWpanHelper()
lr_wpan.AddPropagationLossModel("ns3::RangePropagationLossModel", "MaxRange", ns.DoubleValue(10))
lr_wpan.Install(nodes)

batteries = ns.BasicEnergySourceHelper()
batteries.Set("BasicEnergySourceInitialEnergyJ", ns.DoubleValue(60))
batteries.Set("PeriodicEnergyUpdateInterval", ns.TimeValue(ns.Hours(1)))
sunlight = ns.CreateObject[ns.ConstantRandomVariable]()  # One sky for all, in watts
panels = ns.BasicEnergyHarvesterHelper()
panels.Set("HarvestablePower", ns.PointerValue(sunlight))
panels.Set("PeriodicHarvestedPowerUpdateInterval", ns.TimeValue(ns.Hours(1)))
panels.Install(batteries.Install(nodes))
for hour in range(48):  # From midnight
    watts = 0.008 * max(0, math.sin((hour - 6) * math.pi / 12))
    schedule(ns.Hours(hour), sunlight.SetAttribute, "Constant", ns.DoubleValue(watts))

peco = PecoHelper(Field(25, 12))
peco.SetAttribute("Revive", True)
recorder = Recorder(peco.Install(nodes))
ns.Simulator.Stop(ns.Hours(48))  # A network that harvests may never die
ns.Simulator.Run()
ns.Simulator.Destroy()

result = recorder.result()
print(result.periods[["period", "coverage_pct", "alive_pct", "energy_j", "harvested_j"]][::4])
if len(sys.argv) > 1:
    result.save(sys.argv[1])
    result.animate(f"{sys.argv[1]}/life.gif")
