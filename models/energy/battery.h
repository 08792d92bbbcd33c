// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "ns3/energy-source.h"
#include "ns3/nstime.h"
#include "ns3/traced-value.h"

namespace ns3::peco
{

/// A linear energy source that stops at zero, takes lump charges and needs no timer.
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
    /// Takes a lump at once, or what is left if that is less.
    void Draw(double joules);

  private:
    void DoDispose() override;
    void Lower(double joules);

    double m_initialJ{0};
    double m_voltage{0};
    TracedValue<double> m_remainingJ{0};
    Time m_updated;
};

} // namespace ns3::peco
