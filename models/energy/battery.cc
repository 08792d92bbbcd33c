// SPDX-License-Identifier: GPL-2.0-only

#include "battery.h"

#include "ns3/double.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::peco
{

NS_OBJECT_ENSURE_REGISTERED(Battery);

TypeId
Battery::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::peco::Battery")
            .SetParent<energy::EnergySource>()
            .SetGroupName("Peco")
            .AddConstructor<Battery>()
            .AddAttribute(
                "InitialEnergyJ",
                "The energy stored at the start.",
                DoubleValue(600),
                MakeDoubleAccessor(&Battery::SetInitialEnergy, &Battery::GetInitialEnergy),
                MakeDoubleChecker<double>(0))
            .AddAttribute("CapacityJ",
                          "The most that it can store, if that is more than it starts with.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Battery::m_capacityJ),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("SupplyVoltageV",
                          "The voltage at which device models draw their currents.",
                          DoubleValue(3),
                          MakeDoubleAccessor(&Battery::m_voltage),
                          MakeDoubleChecker<double>(0.001))
            .AddTraceSource("RemainingEnergy",
                            "The energy left, in joules, whenever it is brought up to date.",
                            MakeTraceSourceAccessor(&Battery::m_remainingJ),
                            "ns3::TracedValueCallback::Double");
    return tid;
}

double
Battery::GetSupplyVoltage() const
{
    return m_voltage;
}

double
Battery::GetInitialEnergy() const
{
    return m_initialJ;
}

void
Battery::SetInitialEnergy(double joules)
{
    m_initialJ = joules;
    m_remainingJ = joules;
}

double
Battery::GetRemainingEnergy()
{
    UpdateEnergySource();
    return m_remainingJ;
}

double
Battery::GetEnergyFraction()
{
    return GetCapacityJ() > 0 ? GetRemainingEnergy() / GetCapacityJ() : 0;
}

double
Battery::GetCapacityJ() const
{
    return std::max(m_capacityJ, m_initialJ);
}

void
Battery::UpdateEnergySource()
{
    const Time now = Simulator::Now();
    const double seconds = (now - std::exchange(m_updated, now)).GetNanoSeconds() * 1e-9;
    const double before = m_remainingJ;
    const double joules = CalculateTotalCurrent() * m_voltage * seconds;
    m_remainingJ = std::clamp(before - joules, 0.0, GetCapacityJ());
    if (before > 0 && m_remainingJ == 0.0)
    {
        NotifyEnergyDrained();
    }
}

void
Battery::DoDispose()
{
    BreakDeviceEnergyModelRefCycle();
}

} // namespace ns3::peco
