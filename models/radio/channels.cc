// SPDX-License-Identifier: GPL-2.0-only

#include "channels.h"

#include "neighbour-index.h"

#include "ns3/double.h"
#include "ns3/node.h"
#include "ns3/simple-net-device.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3::peco
{

NS_OBJECT_ENSURE_REGISTERED(NeighbourChannel);
NS_OBJECT_ENSURE_REGISTERED(IdealChannel);

TypeId
NeighbourChannel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::peco::NeighbourChannel")
                            .SetParent<SpectrumChannel>()
                            .SetGroupName("Peco")
                            .AddConstructor<NeighbourChannel>()
                            .AddAttribute("RangeM",
                                          "Beyond this distance a signal is not even interference.",
                                          DoubleValue(10),
                                          MakeDoubleAccessor(&NeighbourChannel::m_rangeM),
                                          MakeDoubleChecker<double>(1e-9));
    return tid;
}

void
NeighbourChannel::AddRx(Ptr<SpectrumPhy> phy)
{
    const auto [entry, isNew] = m_stationOf.emplace(PeekPointer(phy), m_stations.size());
    if (isNew)
    {
        m_stations.push_back({phy});
    }
    const uint32_t to = entry->second;
    if (std::exchange(m_stations[to].attached, true))
    {
        return;
    }
    for (const auto& [number, from, end, psd] : m_onAir)
    {
        if (number >= m_stations[to].firstMissed && end > Simulator::Now() &&
            std::ranges::binary_search(m_neighbours[from], to))
        {
            auto noise = Create<SpectrumSignalParameters>();
            noise->psd = psd->Copy();
            noise->duration = end + Propagate(*noise->psd, from, to) - Simulator::Now();
            phy->StartRx(noise);
        }
    }
}

void
NeighbourChannel::RemoveRx(Ptr<SpectrumPhy> phy)
{
    if (auto entry = m_stationOf.find(PeekPointer(phy));
        entry != m_stationOf.end() && m_stations[entry->second].attached)
    {
        m_stations[entry->second].firstMissed = m_transmissions;
        m_stations[entry->second].attached = false;
    }
}

void
NeighbourChannel::Index()
{
    m_places.clear();
    for (auto& station : m_stations)
    {
        const auto node = station.phy->GetDevice()->GetNode();
        station.node = node->GetId();
        m_places.push_back(node->GetObject<MobilityModel>());
    }
    m_neighbours = FindNeighbours(m_places, m_rangeM);
}

void
NeighbourChannel::StartTx(Ptr<SpectrumSignalParameters> params)
{
    if (m_neighbours.size() != m_stations.size())
    {
        Index();
    }
    const uint32_t from = m_stationOf.at(PeekPointer(params->txPhy));
    while (!m_onAir.empty() && m_onAir.front().end <= Simulator::Now())
    {
        m_onAir.pop_front();
    }
    m_onAir.push_back({m_transmissions++, from, Simulator::Now() + params->duration, params->psd});
    for (uint32_t to : m_neighbours[from])
    {
        const Station& station = m_stations[to];
        if (!station.attached)
        {
            continue;
        }
        auto received = params->Copy();
        const Time delay = Propagate(*received->psd, from, to);
        Simulator::ScheduleWithContext(station.node,
                                       delay,
                                       &SpectrumPhy::StartRx,
                                       PeekPointer(station.phy),
                                       received);
    }
}

Time
NeighbourChannel::Propagate(SpectrumValue& psd, uint32_t from, uint32_t to) const
{
    if (m_propagationLoss)
    {
        psd *= std::pow(10.0, m_propagationLoss->CalcRxPower(0, m_places[from], m_places[to]) / 10);
    }
    return m_propagationDelay ? m_propagationDelay->GetDelay(m_places[from], m_places[to]) : Time();
}

std::size_t
NeighbourChannel::GetNDevices() const
{
    return m_stations.size();
}

Ptr<NetDevice>
NeighbourChannel::GetDevice(std::size_t i) const
{
    return m_stations.at(i).phy->GetDevice();
}

void
NeighbourChannel::DoDispose()
{
    m_stations.clear();
    m_stationOf.clear();
    m_places.clear();
    m_onAir.clear();
    SpectrumChannel::DoDispose();
}

TypeId
IdealChannel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::peco::IdealChannel")
                            .SetParent<SimpleChannel>()
                            .SetGroupName("Peco")
                            .AddConstructor<IdealChannel>()
                            .AddAttribute("RangeM",
                                          "The distance within which every frame arrives.",
                                          DoubleValue(10),
                                          MakeDoubleAccessor(&IdealChannel::m_rangeM),
                                          MakeDoubleChecker<double>(1e-9));
    return tid;
}

void
IdealChannel::Index()
{
    std::vector<SimpleNetDevice*> devices;
    std::vector<Ptr<MobilityModel>> places;
    for (std::size_t i = 0; i < GetNDevices(); ++i)
    {
        devices.push_back(PeekPointer(DynamicCast<SimpleNetDevice>(GetDevice(i))));
        places.push_back(devices[i]->GetNode()->GetObject<MobilityModel>());
    }
    const auto neighbours = FindNeighbours(places, m_rangeM);
    for (std::size_t i = 0; i < devices.size(); ++i)
    {
        auto& list = m_neighbours[devices[i]] = {};
        for (uint32_t j : neighbours[i])
        {
            list.push_back(devices[j]);
        }
    }
}

void
IdealChannel::Send(Ptr<Packet> packet,
                   uint16_t protocol,
                   Mac48Address to,
                   Mac48Address from,
                   Ptr<SimpleNetDevice> sender)
{
    if (m_neighbours.size() != GetNDevices())
    {
        Index();
    }
    for (SimpleNetDevice* device : m_neighbours.at(PeekPointer(sender)))
    {
        Simulator::ScheduleWithContext(device->GetNode()->GetId(),
                                       Time(),
                                       &SimpleNetDevice::Receive,
                                       device,
                                       packet,
                                       protocol,
                                       to,
                                       from);
    }
}

} // namespace ns3::peco
