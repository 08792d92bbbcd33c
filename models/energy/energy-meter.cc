// SPDX-License-Identifier: GPL-2.0-only

#include "energy-meter.h"

#include "ns3/simulator.h"

namespace ns3::peco
{

EnergyMeter::EnergyMeter(Ptr<energy::EnergySource> source, std::function<void()> onEmpty)
    : m_supply(CreateObject<Supply>(source))
{
    m_supply->onEmpty = std::move(onEmpty);
    m_supply->SetEnergySource(source);
}

void
EnergyMeter::SetProfile(const PowerProfile& profile)
{
    m_profile = profile;
}

double
EnergyMeter::LoadW() const
{
    if (m_status >= Status::Dead)
    {
        return 0;
    }
    const auto& p = m_profile;
    // The paper has no power for COMMUNICATION: it is LISTENING's, and bits are extra.
    const double statusMw[] = {p.listeningMw,
                               p.computationMw,
                               p.listeningMw,
                               p.activeMw,
                               p.sleepMw};
    const double radioMw[] = {p.radioOffMw, p.radioListenMw, p.radioReceiveMw, p.radioTransmitMw};
    double milliwatts = m_carriesData ? p.listeningMw : statusMw[static_cast<int>(m_status)];
    for (RadioState state : m_radios)
    {
        milliwatts += radioMw[static_cast<int>(state)];
    }
    return milliwatts * 1e-3;
}

void
EnergyMeter::SetStatus(Status status, bool carriesData)
{
    Book();
    m_supply->Settle();
    m_status = status;
    m_carriesData = carriesData;
    m_loadW = LoadW();
    m_supply->SetLoad(m_loadW, status < Status::Dead);
}

std::size_t
EnergyMeter::AddRadio()
{
    Book();
    m_radios.push_back(RadioState::Off);
    return m_radios.size() - 1;
}

void
EnergyMeter::SetRadioState(std::size_t radio, RadioState state)
{
    m_radios[radio] = state;
    if (const double watts = LoadW(); watts != m_loadW)
    {
        Book();
        m_loadW = watts;
        m_supply->SetLoad(watts, true);
    }
}

void
EnergyMeter::ChargeBits(uint32_t bits)
{
    const double wanted = bits * m_profile.bitMj * 1e-3;
    if (wanted == 0 || m_status >= Status::Dead)
    {
        return;
    }
    const double joules = m_supply->Take(wanted);
    m_accountsJ[m_carriesData ? REPORTING_ACCOUNT : static_cast<int>(Status::Communication)] +=
        joules;
    if (joules < wanted)
    {
        return m_supply->onEmpty();
    }
    m_supply->Watch();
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
    const int64_t nowNs = Simulator::Now().GetNanoSeconds();
    const double seconds = (nowNs - std::exchange(m_bookedNs, nowNs)) * 1e-9;
    if (m_status < Status::Dead)
    {
        const double sensingW =
            (m_profile.activeMw + m_radios.size() * m_profile.radioOffMw) * 1e-3;
        const double statusW = m_carriesData ? sensingW : m_loadW;
        m_accountsJ[static_cast<int>(m_status)] += statusW * seconds;
        m_accountsJ[REPORTING_ACCOUNT] += (m_loadW - statusW) * seconds;
    }
}

} // namespace ns3::peco
