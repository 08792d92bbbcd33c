// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "ns3/simple-channel.h"
#include "ns3/spectrum-channel.h"

#include <unordered_map>

namespace ns3::peco
{

/// A spectrum channel for fixed nodes with isotropic antennas, which visits only those within
/// range.
class NeighbourChannel : public SpectrumChannel
{
  public:
    static TypeId GetTypeId();

    void AddRx(Ptr<SpectrumPhy> phy) override;
    void RemoveRx(Ptr<SpectrumPhy> phy) override;
    void StartTx(Ptr<SpectrumSignalParameters> params) override;
    std::size_t GetNDevices() const override;
    Ptr<NetDevice> GetDevice(std::size_t i) const override;

  private:
    struct Station
    {
        Ptr<SpectrumPhy> phy;
        bool attached{true};
        uint32_t node{0};
    };

    void DoDispose() override;
    void Index();

    double m_rangeM{0};
    std::vector<Station> m_stations;
    std::unordered_map<const SpectrumPhy*, uint32_t> m_stationOf;
    std::vector<Ptr<MobilityModel>> m_places;
    std::vector<std::vector<uint32_t>> m_neighbours;
};

/// Lossless delivery to every fixed node within range.
class IdealChannel : public SimpleChannel
{
  public:
    static TypeId GetTypeId();

    void Send(Ptr<Packet> packet,
              uint16_t protocol,
              Mac48Address to,
              Mac48Address from,
              Ptr<SimpleNetDevice> sender) override;

  private:
    void Index();

    double m_rangeM{0};
    std::unordered_map<const SimpleNetDevice*, std::vector<SimpleNetDevice*>> m_neighbours;
};

} // namespace ns3::peco
