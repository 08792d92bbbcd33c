// SPDX-License-Identifier: GPL-2.0-only

#include "source-kind.h"

#include "battery.h"

#include "ns3/basic-energy-source.h"
#include "ns3/double.h"
#include "ns3/energy-source-container.h"
#include "ns3/generic-battery-model.h"
#include "ns3/rv-battery-model.h"

#include <limits>

namespace ns3::peco
{

Ptr<energy::EnergySource>
FindSource(Ptr<Node> node)
{
    const auto sources = node->GetObject<energy::EnergySourceContainer>();
    return sources && sources->GetN() > 0 ? sources->Get(0) : nullptr;
}

void
AttachToNode(Ptr<energy::EnergySource> source)
{
    auto sources = source->GetNode()->GetObject<energy::EnergySourceContainer>();
    if (!sources)
    {
        sources = CreateObject<energy::EnergySourceContainer>();
        source->GetNode()->AggregateObject(sources);
    }
    if (std::find(sources->Begin(), sources->End(), source) == sources->End())
    {
        sources->Add(source);
    }
}

SourceKind::SourceKind(Ptr<energy::EnergySource> source)
    : m_source(PeekPointer(source))
{
    if (DynamicCast<Battery>(source))
    {
        m_class = Class::Battery;
        isLinear = true;
    }
    else if (DynamicCast<energy::BasicEnergySource>(source))
    {
        m_class = Class::Basic;
        isLinear = true;
        reserveJ = 1e-7; // It rounds every update to a nanojoule, and aborts below zero
    }
    else if (DynamicCast<energy::RvBatteryModel>(source))
    {
        m_class = Class::Rv;
        joulesPerUnit = 0.06; // It counts in volts times milliampere-minutes
    }
    else
    {
        m_class = DynamicCast<energy::GenericBatteryModel>(source) ? Class::Generic : Class::Other;
        // The second name is LiIonEnergySource's, which never heeds it.
        if (DoubleValue volts; source->GetAttributeFailSafe("CutoffVoltage", volts) ||
                               source->GetAttributeFailSafe("ThresholdVoltage", volts))
        {
            cutoffV = volts.Get();
        }
    }
}

double
SourceKind::RoomJ(double remainingJ, double givenJ) const
{
    switch (m_class)
    {
    case Class::Battery:
        return static_cast<Battery*>(m_source)->GetCapacityJ() - remainingJ;
    case Class::Basic: // It has a starting energy, and no capacity
        return std::numeric_limits<double>::infinity();
    case Class::Rv: // Once empty, it takes no further update
        return remainingJ > 0 ? givenJ : 0;
    case Class::Generic:
        return static_cast<energy::GenericBatteryModel*>(m_source)->GetDrainedCapacity() * 3600 *
               m_source->GetSupplyVoltage();
    default:
        return m_source->GetInitialEnergy() - remainingJ;
    }
}

void
SourceKind::Follow(std::function<void(double)> onRemainingJ) const
{
    const bool isShare = m_class == Class::Rv;
    m_source->TraceConnectWithoutContext(
        isShare ? "RvBatteryModelBatteryLevel" : "RemainingEnergy",
        Callback<void, double, double>([=, *this](double, double now) {
            onRemainingJ(isShare ? now * m_source->GetInitialEnergy() * joulesPerUnit : now);
        }));
}

} // namespace ns3::peco
