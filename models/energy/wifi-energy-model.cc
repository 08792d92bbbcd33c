// SPDX-License-Identifier: GPL-2.0-only

#include "wifi-energy-model.h"

#include "../compat/internals.h"

namespace ns3::peco
{

namespace
{

/// The real source, as a WifiRadioEnergyModel must see it: never near its end.
class EndlessSource : public energy::EnergySource
{
  public:
    EndlessSource(Ptr<energy::EnergySource> real, double leastA)
        : m_real(real),
          m_leastA(leastA)
    {
    }

    double GetSupplyVoltage() const override
    {
        return m_real->GetSupplyVoltage();
    }

    double GetInitialEnergy() const override
    {
        return std::numeric_limits<double>::infinity();
    }

    double GetRemainingEnergy() override
    {
        const double longestS = 4e9; // Its forecast must still fit in a Time
        return m_leastA * GetSupplyVoltage() * longestS;
    }

    double GetEnergyFraction() override
    {
        return m_real->GetEnergyFraction();
    }

    void UpdateEnergySource() override
    {
        m_real->UpdateEnergySource();
    }

    Ptr<energy::EnergySource> GetReal() const
    {
        return m_real;
    }

  private:
    Ptr<energy::EnergySource> m_real;
    double m_leastA;
};

} // namespace

Ptr<energy::EnergySource>
SourceOfEnergyModel(Ptr<WifiPhy> phy)
{
    const auto model = internals::EnergyModelOf(*phy);
    const auto source = model ? internals::SourceOf(*model) : nullptr;
    const auto endless = DynamicCast<EndlessSource>(source);
    return endless ? endless->GetReal() : source;
}

bool
TameEnergyModel(Ptr<WifiPhy> phy, Ptr<energy::EnergySource> source, bool isSwitchedByProtocol)
{
    if (!source || SourceOfEnergyModel(phy) != source)
    {
        return false;
    }
    const auto model = internals::EnergyModelOf(*phy);
    if (internals::SourceOf(*model) != source) // Tamed before
    {
        return true;
    }
    double leastA = model->GetTxCurrentA();
    for (double amperes : {model->GetIdleCurrentA(),
                           model->GetCcaBusyCurrentA(),
                           model->GetRxCurrentA(),
                           model->GetSwitchingCurrentA(),
                           model->GetSleepCurrentA()})
    {
        leastA = amperes > 0 ? std::min(leastA, amperes) : leastA;
    }
    model->SetEnergySource(CreateObject<EndlessSource>(source, leastA));
    if (phy->IsStateOff()) // It takes any radio that it is given for an idle one
    {
        model->ChangeState(static_cast<int>(WifiPhyState::OFF));
    }

    // A script's own callbacks stay. Only the helper's defaults are replaced.
    WifiPhy* raw = PeekPointer(phy);
    if (auto& onDepletion = internals::OnDepletionOf(*model);
        onDepletion.IsNull() || onDepletion.IsEqual(MakeCallback(&WifiPhy::SetOffMode, phy)))
    {
        onDepletion = [=] {
            if (!isSwitchedByProtocol && !raw->IsStateOff())
            {
                raw->SetOffMode();
            }
        };
    }
    if (auto& onRecharge = internals::OnRechargeOf(*model);
        onRecharge.IsNull() || onRecharge.IsEqual(MakeCallback(&WifiPhy::ResumeFromOff, phy)))
    {
        onRecharge = [=] {
            if (!isSwitchedByProtocol)
            {
                ResumeFromOff(raw);
            }
        };
    }
    return true;
}

void
ResumeFromOff(Ptr<WifiPhy> phy)
{
    if (const auto model = internals::EnergyModelOf(*phy); model && phy->IsStateOff())
    {
        model->ChangeState(static_cast<int>(WifiPhyState::OFF)); // Books the time asleep
        internals::StateOf(*model) = WifiPhyState::IDLE;
    }
    phy->ResumeFromOff();
}

} // namespace ns3::peco
