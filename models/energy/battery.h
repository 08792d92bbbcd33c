// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "ns3/energy-source.h"
#include "ns3/nstime.h"
#include "ns3/traced-value.h"

namespace ns3::peco
{

/// A linear energy source that stops at zero, holds no more than its capacity and needs no timer.
class Battery : public energy::EnergySource
{
  public:
    static TypeId GetTypeId();

    double GetSupplyVoltage() const override;
    double GetInitialEnergy() const override;
    double GetRemainingEnergy() override;
    double GetEnergyFraction() override;
    void UpdateEnergySource() override;

    void SetInitialEnergy(double joules);
    double GetCapacityJ() const;

  private:
    void DoDispose() override;

    double m_initialJ{0};
    double m_capacityJ{0};
    double m_voltage{0};
    TracedValue<double> m_remainingJ{0};
    Time m_updated;
};

} // namespace ns3::peco
