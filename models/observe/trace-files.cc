// SPDX-License-Identifier: GPL-2.0-only

#include "trace-files.h"

#include "../application/sensor-application.h"
#include "../radio/radio.h"

#include "ns3/animation-interface.h"
#include "ns3/lr-wpan-mac-trailer.h"
#include "ns3/lr-wpan-net-device.h"
#include "ns3/trace-helper.h"
#include "ns3/wifi-mac-trailer.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

namespace ns3::peco
{

namespace
{

/// ns-3 leaves the checksum at zero, which dissectors report as damage.
void
WriteLrWpan(Ptr<PcapFileWrapper> file, Ptr<const Packet> sent)
{
    auto frame = sent->Copy();
    lrwpan::LrWpanMacTrailer trailer;
    frame->RemoveTrailer(trailer);
    trailer.EnableFcs(true);
    trailer.SetFcs(frame);
    frame->AddTrailer(trailer);
    file->Write(Simulator::Now(), frame);
}

void
WriteWifi(Ptr<PcapFileWrapper> file, Ptr<const Packet> sent, double)
{
    auto frame = sent->Copy();
    frame->RemoveAtEnd(WIFI_MAC_FCS_LENGTH);
    file->Write(Simulator::Now(), frame);
}

/// In the order of Status.
const uint8_t COLOURS[][3] =
    {{240, 228, 66}, {204, 121, 167}, {230, 159, 0}, {0, 158, 115}, {86, 180, 233}, {60, 60, 60}};

} // namespace

void
TraceFiles::OpenPcap(const NodeContainer& nodes, const std::string& path)
{
    const bool isWifi = bool(DynamicCast<WifiNetDevice>(Radio::FindDevice(nodes.Get(0))));
    auto file =
        PcapHelper().CreateFile(path,
                                std::ios::out,
                                isWifi ? PcapHelper::DLT_IEEE802_11 : PcapHelper::DLT_IEEE802_15_4);
    m_closePcap = [file] { file->Close(); };
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const auto device = Radio::FindDevice(nodes.Get(i));
        if (isWifi)
        {
            DynamicCast<WifiNetDevice>(device)->GetPhy()->TraceConnectWithoutContext(
                "PhyTxBegin",
                MakeBoundCallback(&WriteWifi, file));
        }
        else
        {
            DynamicCast<lrwpan::LrWpanNetDevice>(device)->GetPhy()->TraceConnectWithoutContext(
                "PhyTxBegin",
                MakeBoundCallback(&WriteLrWpan, file));
        }
    }
}

void
TraceFiles::OpenNetAnim(const NodeContainer& nodes,
                        const std::string& path,
                        double nodeSizeM,
                        double pollS)
{
    m_animation = std::make_shared<AnimationInterface>(path);
    m_animation->SkipPacketTracing();
    m_animation->SetStopTime(Time::Max());
    m_animation->SetMobilityPollInterval(pollS > 0 ? Seconds(pollS) : Days(10000));
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const uint32_t id = nodes.Get(i)->GetId();
        m_animation->UpdateNodeSize(id, nodeSizeM, nodeSizeM);
        SensorApplication::Of(id)->TraceConnectWithoutContext(
            "Status",
            Callback<void, Status, Status>([animation = m_animation.get(), id](Status, Status now) {
                const uint8_t* colour = COLOURS[static_cast<int>(now)];
                animation->UpdateNodeColor(id, colour[0], colour[1], colour[2]);
            }));
    }
}

void
TraceFiles::Label(uint32_t node, const std::string& label)
{
    m_animation->UpdateNodeDescription(node, label);
}

void
TraceFiles::Close()
{
    m_animation.reset();
    if (m_closePcap)
    {
        std::exchange(m_closePcap, nullptr)();
    }
}

} // namespace ns3::peco
