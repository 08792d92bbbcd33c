// SPDX-License-Identifier: GPL-2.0-only

#include "energy-meter.h"

#include "battery.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::peco
{

EnergyMeter::EnergyMeter(Ptr<energy::EnergySource> source,
                         const PowerProfile& profile,
                         std::function<void()> onEmpty)
    : m_profile(profile),
      m_onEmpty(std::move(onEmpty)),
      m_statusModel(CreateObject<StatusEnergyModel>()),
      m_radioModel(CreateObject<RadioEnergyModel>()),
      // BasicEnergySource rounds every update to a nanojoule, and aborts below zero.
      m_reserveJ(DynamicCast<Battery>(source) ? 0 : 1e-7)
{
    m_statusModel->SetProfile(profile);
    m_statusModel->SetEnergySource(source);
    m_radioModel->SetProfile(profile);
    if (BillsRadio())
    {
        m_radioModel->SetEnergySource(source);
    }
}

bool
EnergyMeter::BillsRadio() const
{
    const auto& p = m_profile;
    return p.radioOffMw + p.radioListenMw + p.radioReceiveMw + p.radioTransmitMw > 0;
}

void
EnergyMeter::SetStatus(Status status, bool reporting)
{
    Book();
    m_status = status;
    m_reporting = reporting;
    m_statusModel->ChangeState(static_cast<int>(reporting ? Status::Listening : status));
    if (status == Status::Dead)
    {
        m_radioModel->Disconnect();
        Simulator::Remove(m_watchdog);
    }
    Watch();
}

void
EnergyMeter::SetRadioState(RadioState state)
{
    if (m_status != Status::Dead)
    {
        m_radioModel->ChangeState(static_cast<int>(state));
        Watch();
    }
}

void
EnergyMeter::ChargeBits(uint32_t bits)
{
    const double wanted = bits * m_profile.bitMj * 1e-3;
    if (wanted == 0 || m_status == Status::Dead)
    {
        return;
    }
    const double leftJ = GetRemainingJ() - m_reserveJ;
    const double joules = std::clamp(leftJ, 0.0, wanted);
    m_statusModel->Charge(joules);
    m_accountsJ[m_reporting ? REPORTING_ACCOUNT : static_cast<int>(Status::Communication)] +=
        joules;
    m_bookedJ += joules;
    WatchWith(leftJ - joules);
}

double
EnergyMeter::GetRemainingJ() const
{
    return m_statusModel->GetRemainingJ();
}

const std::array<double, ACCOUNTS>&
EnergyMeter::GetAccountsJ()
{
    Book();
    return m_accountsJ;
}

void
EnergyMeter::Book()
{
    const Time now = Simulator::Now();
    const double total =
        m_statusModel->GetTotalEnergyConsumption() + m_radioModel->GetTotalEnergyConsumption();
    if (m_status < Status::Dead && now > m_bookedAt)
    {
        double joules = total - m_bookedJ;
        if (m_reporting)
        {
            const double sensingW = (m_profile.activeMw + m_profile.radioOffMw) * 1e-3;
            const double sensing = sensingW * (now - m_bookedAt).GetSeconds();
            m_accountsJ[REPORTING_ACCOUNT] += joules - sensing;
            joules = sensing;
        }
        m_accountsJ[static_cast<int>(m_status)] += joules;
    }
    m_bookedJ = total;
    m_bookedAt = now;
}

void
EnergyMeter::Watch()
{
    if (m_status < Status::Dead)
    {
        WatchWith(GetRemainingJ() - m_reserveJ);
    }
}

void
EnergyMeter::WatchWith(double joules)
{
    const double watts = m_statusModel->GetPowerW() + m_radioModel->GetPowerW();
    const double farFutureNs = 1e17;
    const double leftNs = joules <= 0 ? 0 : std::min(joules / watts * 1e9, farFutureNs);
    if (leftNs < 1)
    {
        m_onEmpty();
        return;
    }
    const int64_t nowNs = Simulator::Now().GetNanoSeconds();
    if (m_watchdogNs > nowNs && m_watchdogNs - nowNs <= leftNs)
    {
        return;
    }
    // Looking again at half time spares a new event for every small charge.
    const auto waitNs = static_cast<int64_t>(leftNs > 1e3 ? leftNs / 2 : leftNs);
    Simulator::Remove(m_watchdog);
    m_watchdogNs = nowNs + waitNs;
    if (leftNs < farFutureNs)
    {
        m_watchdog = Simulator::Schedule(NanoSeconds(waitNs), &EnergyMeter::Watch, this);
    }
}

} // namespace ns3::peco
