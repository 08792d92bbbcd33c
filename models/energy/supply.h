// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "source-kind.h"

#include "ns3/device-energy-model.h"
#include "ns3/event-id.h"
#include "ns3/nstime.h"

#include <functional>

namespace ns3::peco
{

/**
 * A sensor's load on any energy source, and the books of all that flows in and out of it.
 *
 * A stock source charges each interval at the currents that it finds at the interval's end, takes
 * no lumps, and may abort when overdrawn. So this keeps an exact ledger of the sensor, the other
 * loads and the harvesters, and shows the source whatever current makes it agree.
 */
class Supply : public energy::DeviceEnergyModel
{
  public:
    static TypeId GetTypeId();
    explicit Supply(Ptr<energy::EnergySource> source);

    /// Called when the source can no longer carry the sensor's load.
    std::function<void()> onEmpty;
    /// Called soon after the script has put another load on the source.
    std::function<void()> onNewLoad;

    void SetEnergySource(Ptr<energy::EnergySource> source) override;
    /// A sensor that is not running draws nothing, and is not told when the source is empty.
    void SetLoad(double watts, bool isRunning);
    /// Takes a lump, or what is left if that is less, and returns it. Follow it with Watch().
    double Take(double joules);
    void Watch();
    /// Brings the source up to date with the ledger.
    void Settle();

    double GetRemainingJ();
    /// What is left above the point at which the source cuts off.
    double GetUsableJ();
    bool HasHarvester() const;

    /// Both are as of the last call that read or settled the source.
    double harvestedJ{0};
    double otherLoadsJ{0};

    double GetTotalEnergyConsumption() const override;

    void ChangeState(int) override
    {
    }

    // Sources signal depletion with a tenth left, so the level is watched here instead.
    void HandleEnergyDepletion() override
    {
    }

    void HandleEnergyRecharged() override
    {
    }

    void HandleEnergyChanged() override
    {
    }

  private:
    void DoDispose() override;
    /// Only the source calls this, as it updates.
    double DoGetCurrentA() const override;
    double Pay();
    void Advance();
    void PlanReview();
    void Review();
    void CheckCutoff();
    double OtherLoadsA() const;
    double HarvestW() const;
    double LeftJ() const;
    double SpareJ() const;

    Ptr<energy::EnergySource> m_source;
    SourceKind m_kind;

    double m_loadW{0};
    double m_otherLoadsW{0};
    double m_harvestW{0};
    bool m_isRunning{false};

    int64_t m_advancedNs{0};
    int64_t m_paidNs{0};
    double m_sourceJ{0}; ///< What the source last said that it holds
    double m_owedJ{0};   ///< On balance, since then
    double m_lumpsOwedJ{0};
    double m_floorJ{0};
    double m_spentJ{0};
    double m_paidA{0};

    uint32_t m_loadsSeen{0};
    bool m_isSettling{false};
    bool m_isReviewDue{false};
    EventId m_watchdog;
    int64_t m_watchdogNs{-1};
};

} // namespace ns3::peco
