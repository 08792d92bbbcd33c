// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "../application/status.h"

#include "ns3/device-energy-model.h"
#include "ns3/nstime.h"

#include <vector>

namespace ns3::peco
{

/// A load that draws one constant power in each of its states.
class StateEnergyModel : public energy::DeviceEnergyModel
{
  public:
    static TypeId GetTypeId();

    void SetEnergySource(Ptr<energy::EnergySource> source) override;
    double GetTotalEnergyConsumption() const override;
    void ChangeState(int state) override;

    /// Draws nothing until the next change of state.
    void Disconnect();

    double GetPowerW() const
    {
        return m_powerW;
    }

    // BasicEnergySource signals depletion with 10 % left, so EnergyMeter watches the level itself.
    void HandleEnergyDepletion() override
    {
    }

    void HandleEnergyRecharged() override
    {
    }

    void HandleEnergyChanged() override
    {
    }

  protected:
    void DoDispose() override;
    double DoGetCurrentA() const override;

    Ptr<energy::EnergySource> m_source;
    std::vector<double> m_stateMw;

  private:
    void SetPowerW(double watts);

    double m_powerW{0};
    double m_spentJ{0};
    Time m_since;
};

/// Bills the node's Status, and lumps such as the paper's cost for each bit.
class StatusEnergyModel : public StateEnergyModel
{
  public:
    static TypeId GetTypeId();

    void SetProfile(const PowerProfile& profile);
    double GetTotalEnergyConsumption() const override;

    /// The caller must know that the source can afford the lump.
    void Charge(double joules);
    /// What the source has left once the lumps under way are paid.
    double GetRemainingJ() const;

  private:
    double DoGetCurrentA() const override;
    void EndPulse();

    double m_lumpsJ{0};
    double m_pulseW{0};
    Time m_pulseEnd;
};

/// Bills the time that the radio spends in each RadioState.
class RadioEnergyModel : public StateEnergyModel
{
  public:
    static TypeId GetTypeId();

    void SetProfile(const PowerProfile& profile);
};

} // namespace ns3::peco
