// SPDX-License-Identifier: GPL-2.0-only

#include "links.h"

#include "../radio/channels.h"
#include "../radio/range-loss.h"

#include "ns3/double.h"
#include "ns3/error-model.h"
#include "ns3/lr-wpan-csmaca.h"
#include "ns3/lr-wpan-error-model.h"
#include "ns3/lr-wpan-net-device.h"
#include "ns3/lr-wpan-spectrum-value-helper.h"
#include "ns3/simple-net-device.h"
#include "ns3/single-model-spectrum-channel.h"
#include "ns3/string.h"
#include "ns3/wifi-mac-helper.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3::peco
{

namespace
{

const double LOSS_AT_1M_DB = 46.6777; // LogDistancePropagationLossModel's default
const double LR_WPAN_SENSITIVITY_DBM = -106.58;
const double WIFI_SENSITIVITY_DBM = -82; // ns-3's threshold for detecting a preamble

/// How far a signal still matters: until even a lucky one is 10 dB too weak to decode.
double
ReachM(const ChannelConfig& config, double sensitivityDbm)
{
    if (config.pathLossExponent == 0)
    {
        return config.rangeM;
    }
    const double luckDb = 3 * config.shadowingDb + (config.nakagamiM > 0 ? 10 : 0);
    const double budgetDb = config.txPowerDbm - LOSS_AT_1M_DB + luckDb - (sensitivityDbm - 10);
    return std::max(1.0, std::pow(10, budgetDb / (10 * config.pathLossExponent)));
}

/// One normal draw for each pair of nodes, the same both ways and for the whole run.
Ptr<PropagationLossModel>
MakeShadowing(const NodeContainer& nodes, double sigmaDb, double reachM, int64_t& stream)
{
    std::vector<Ptr<MobilityModel>> places;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        places.push_back(nodes.Get(i)->GetObject<MobilityModel>());
    }
    auto normal = CreateObject<NormalRandomVariable>();
    normal->SetStream(stream++);
    auto matrix = CreateObject<MatrixPropagationLossModel>();
    matrix->SetDefaultLoss(0);
    const auto neighbours = FindNeighbours(places, reachM);
    for (uint32_t i = 0; i < places.size(); ++i)
    {
        for (uint32_t j : neighbours[i])
        {
            if (i < j)
            {
                matrix->SetLoss(places[i], places[j], sigmaDb * normal->GetValue());
            }
        }
    }
    return matrix;
}

Ptr<PropagationLossModel>
MakeLoss(const NodeContainer& nodes, const ChannelConfig& config, double reachM, int64_t& stream)
{
    if (config.pathLossExponent == 0)
    {
        return CreateObject<DiskLossModel>(config.rangeM);
    }
    auto first = CreateObject<LogDistancePropagationLossModel>();
    first->SetPathLossExponent(config.pathLossExponent);
    first->SetReference(1, LOSS_AT_1M_DB);
    Ptr<PropagationLossModel> last = first;
    if (config.obstacles)
    {
        last->SetNext(config.obstacles);
        last = config.obstacles;
    }
    if (config.shadowingDb > 0)
    {
        last->SetNext(MakeShadowing(nodes, config.shadowingDb, reachM, stream));
        last = last->GetNext();
        last->SetNext(CreateObject<FarShadowingModel>(config.shadowingDb, reachM));
        last = last->GetNext();
    }
    if (config.nakagamiM > 0)
    {
        const DoubleValue m(config.nakagamiM);
        last->SetNext(
            CreateObjectWithAttributes<NakagamiPropagationLossModel>("m0", m, "m1", m, "m2", m));
    }
    stream += first->AssignStreams(stream);
    return first;
}

Ptr<ErrorModel>
MakeFrameLoss(const ChannelConfig& config, int64_t& stream)
{
    if (config.frameLoss == 0)
    {
        return nullptr;
    }
    auto model = CreateObject<RateErrorModel>();
    model->SetUnit(RateErrorModel::ERROR_UNIT_PACKET);
    model->SetRate(config.frameLoss);
    stream += model->AssignStreams(stream);
    return model;
}

void
InstallIdeal(const NodeContainer& nodes, const ChannelConfig& config, int64_t& stream)
{
    auto channel = CreateObjectWithAttributes<IdealChannel>("RangeM", DoubleValue(config.rangeM));
    const auto frameLoss = MakeFrameLoss(config, stream);
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        auto device = CreateObject<SimpleNetDevice>();
        device->SetAddress(Mac48Address::Allocate());
        device->SetChannel(channel);
        device->SetReceiveErrorModel(frameLoss);
        nodes.Get(i)->AddDevice(device);
    }
}

void
InstallLrWpan(const NodeContainer& nodes, const ChannelConfig& config, int64_t& stream)
{
    const double reachM = ReachM(config, LR_WPAN_SENSITIVITY_DBM);
    Ptr<SpectrumChannel> channel;
    if (config.stockMaxLossDb > 0)
    {
        channel = CreateObjectWithAttributes<SingleModelSpectrumChannel>(
            "MaxLossDb",
            DoubleValue(config.stockMaxLossDb));
    }
    else
    {
        channel = CreateObjectWithAttributes<NeighbourChannel>("RangeM", DoubleValue(reachM));
    }
    if (config.stockMaxLossDb > 0 || config.pathLossExponent > 0)
    {
        channel->AddPropagationLossModel(MakeLoss(nodes, config, reachM, stream));
    }
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    const auto frameLoss = MakeFrameLoss(config, stream);
    Ptr<lrwpan::LrWpanPhy> first;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        auto device = CreateObject<lrwpan::LrWpanNetDevice>();
        device->SetChannel(channel);
        nodes.Get(i)->AddDevice(device);
        const auto phy = device->GetPhy();
        // All radios have the same noise and error model. One copy stays in the processor's cache.
        first = first ? first : phy;
        phy->SetNoisePowerSpectralDensity(first->GetNoisePowerSpectralDensity());
        phy->SetErrorModel(first->GetErrorModel());
        phy->SetTxPowerSpectralDensity(
            lrwpan::LrWpanSpectrumValueHelper().CreateTxPowerSpectralDensity(
                config.txPowerDbm,
                phy->GetCurrentChannelNum()));
        phy->SetPostReceptionErrorModel(frameLoss);
        device->GetMac()->SetPanId(0x0ec0);
        // The device's own AssignStreams gives the PHY and the backoff the same stream.
        stream += device->GetCsmaCa()->AssignStreams(stream);
        stream += phy->AssignStreams(stream);
    }
}

void
InstallWifi(const NodeContainer& nodes, const ChannelConfig& config, int64_t& stream)
{
    auto channel = CreateObject<YansWifiChannel>();
    const double reachM = ReachM(config, WIFI_SENSITIVITY_DBM);
    channel->SetPropagationLossModel(MakeLoss(nodes, config, reachM, stream));
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    YansWifiPhyHelper phy;
    phy.SetChannel(channel);
    phy.Set("TxPowerStart", DoubleValue(config.txPowerDbm));
    phy.Set("TxPowerEnd", DoubleValue(config.txPowerDbm));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211g);
    const StringValue rate("ErpOfdmRate6Mbps");
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 rate,
                                 "ControlMode",
                                 rate,
                                 "NonUnicastMode",
                                 rate);
    const NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    stream += WifiHelper::AssignStreams(devices, stream);
    const auto frameLoss = MakeFrameLoss(config, stream);
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        DynamicCast<WifiNetDevice>(devices.Get(i))->GetPhy()->SetPostReceptionErrorModel(frameLoss);
    }
}

} // namespace

double
PowerForRangeDbm(const std::string& link, const ChannelConfig& config)
{
    const double lossDb = LOSS_AT_1M_DB + 10 * config.pathLossExponent * std::log10(config.rangeM);
    return lossDb + (link == "wifi" ? WIFI_SENSITIVITY_DBM : LR_WPAN_SENSITIVITY_DBM);
}

int64_t
InstallLink(const NodeContainer& nodes,
            const std::string& link,
            const ChannelConfig& config,
            int64_t stream)
{
    const int64_t first = stream;
    auto install = link == "ideal" ? InstallIdeal : link == "wifi" ? InstallWifi : InstallLrWpan;
    install(nodes, config, stream);
    return stream - first;
}

} // namespace ns3::peco
