// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "energy-models.h"

#include "ns3/event-id.h"

#include <array>
#include <functional>

namespace ns3::peco
{

/// Drives a node's energy models, books what they draw by status, and says when the source is
/// empty.
class EnergyMeter
{
  public:
    EnergyMeter(Ptr<energy::EnergySource> source,
                const PowerProfile& profile,
                std::function<void()> onEmpty);

    /// While reporting, an active node draws its listening power.
    void SetStatus(Status status, bool reporting);
    void SetRadioState(RadioState state);
    void ChargeBits(uint32_t bits);

    bool BillsRadio() const;
    double GetRemainingJ() const;
    const std::array<double, ACCOUNTS>& GetAccountsJ();

  private:
    void Book();
    void Watch();
    void WatchWith(double joules);

    PowerProfile m_profile;
    std::function<void()> m_onEmpty;
    Ptr<StatusEnergyModel> m_statusModel;
    Ptr<RadioEnergyModel> m_radioModel;
    double m_reserveJ;

    Status m_status{Status::NotStarted};
    bool m_reporting{false};
    std::array<double, ACCOUNTS> m_accountsJ{};
    double m_bookedJ{0};
    Time m_bookedAt;

    EventId m_watchdog;
    int64_t m_watchdogNs{-1};
};

} // namespace ns3::peco
