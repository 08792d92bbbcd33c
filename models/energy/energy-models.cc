// SPDX-License-Identifier: GPL-2.0-only

#include "energy-models.h"

#include "battery.h"

#include "ns3/simulator.h"

namespace ns3::peco
{

NS_OBJECT_ENSURE_REGISTERED(StateEnergyModel);
NS_OBJECT_ENSURE_REGISTERED(StatusEnergyModel);
NS_OBJECT_ENSURE_REGISTERED(RadioEnergyModel);

TypeId
StateEnergyModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::peco::StateEnergyModel")
                            .SetParent<energy::DeviceEnergyModel>()
                            .SetGroupName("Peco");
    return tid;
}

void
StateEnergyModel::SetEnergySource(Ptr<energy::EnergySource> source)
{
    m_source = source;
    source->AppendDeviceEnergyModel(this);
}

double
StateEnergyModel::GetTotalEnergyConsumption() const
{
    return m_spentJ + m_powerW * (Simulator::Now() - m_since).GetNanoSeconds() * 1e-9;
}

void
StateEnergyModel::ChangeState(int state)
{
    SetPowerW(m_stateMw.at(state) * 1e-3);
}

void
StateEnergyModel::Disconnect()
{
    SetPowerW(0);
}

void
StateEnergyModel::SetPowerW(double watts)
{
    if (watts == m_powerW || !m_source)
    {
        return;
    }
    // The source bills the past interval at the present current, so it must settle first.
    m_source->UpdateEnergySource();
    m_spentJ = StateEnergyModel::GetTotalEnergyConsumption();
    m_since = Simulator::Now();
    m_powerW = watts;
}

double
StateEnergyModel::DoGetCurrentA() const
{
    return m_source ? m_powerW / m_source->GetSupplyVoltage() : 0;
}

void
StateEnergyModel::DoDispose()
{
    m_source = nullptr;
}

TypeId
StatusEnergyModel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::peco::StatusEnergyModel").SetParent<StateEnergyModel>().SetGroupName("Peco");
    return tid;
}

void
StatusEnergyModel::SetProfile(const PowerProfile& p)
{
    // The paper has no power for COMMUNICATION: the radio is on as in LISTENING, and bits are
    // extra.
    m_stateMw = {p.listeningMw, p.computationMw, p.listeningMw, p.activeMw, p.sleepMw, 0, 0};
}

double
StatusEnergyModel::GetTotalEnergyConsumption() const
{
    return StateEnergyModel::GetTotalEnergyConsumption() + m_lumpsJ;
}

void
StatusEnergyModel::Charge(double joules)
{
    m_lumpsJ += joules;
    if (auto battery = dynamic_cast<Battery*>(PeekPointer(m_source)))
    {
        battery->Draw(joules);
        return;
    }
    // Stock sources know only currents, so the lump becomes a pulse of one microsecond.
    m_source->UpdateEnergySource();
    if (m_pulseW == 0)
    {
        m_pulseEnd = Simulator::Now() + MicroSeconds(1);
        Simulator::Schedule(MicroSeconds(1), &StatusEnergyModel::EndPulse, this);
    }
    else if (m_pulseEnd == Simulator::Now())
    {
        m_pulseW = 0;
        m_pulseEnd += MicroSeconds(1);
    }
    m_pulseW += joules / (m_pulseEnd - Simulator::Now()).GetSeconds();
}

void
StatusEnergyModel::EndPulse()
{
    if (m_pulseEnd > Simulator::Now())
    {
        Simulator::Schedule(m_pulseEnd - Simulator::Now(), &StatusEnergyModel::EndPulse, this);
        return;
    }
    m_source->UpdateEnergySource();
    m_pulseW = 0;
}

double
StatusEnergyModel::GetRemainingJ() const
{
    if (!m_source)
    {
        return 0;
    }
    const double owed = m_pulseW > 0 ? m_pulseW * (m_pulseEnd - Simulator::Now()).GetSeconds() : 0;
    return m_source->GetRemainingEnergy() - owed;
}

double
StatusEnergyModel::DoGetCurrentA() const
{
    return m_source ? (GetPowerW() + m_pulseW) / m_source->GetSupplyVoltage() : 0;
}

TypeId
RadioEnergyModel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::peco::RadioEnergyModel").SetParent<StateEnergyModel>().SetGroupName("Peco");
    return tid;
}

void
RadioEnergyModel::SetProfile(const PowerProfile& p)
{
    m_stateMw = {p.radioOffMw, p.radioListenMw, p.radioReceiveMw, p.radioTransmitMw};
}

} // namespace ns3::peco
