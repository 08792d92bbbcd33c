// SPDX-License-Identifier: GPL-2.0-only

#include "trace-files.h"

#include "../application/sensor-application.h"
#include "../radio/radio.h"

#include "../compat/versions.h"

#include "ns3/lr-wpan-mac-trailer.h"
#include "ns3/lr-wpan-net-device.h"
#include "ns3/pcap-file-wrapper.h"
#include "ns3/simulator.h"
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

} // namespace

void
TraceFiles::OpenPcap(const NodeContainer& nodes, const std::string& path)
{
    const bool isWifi = bool(DynamicCast<WifiNetDevice>(Radio::FindDevice(nodes.Get(0))));
    auto file = CreateObject<PcapFileWrapper>();
    file->Open(path, std::ios::out);
    file->Init(isWifi ? versions::PCAP_IEEE802_11 : versions::PCAP_IEEE802_15_4);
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
TraceFiles::Close()
{
    m_animation.reset();
    if (m_closePcap)
    {
        std::exchange(m_closePcap, nullptr)();
    }
}

} // namespace ns3::peco
