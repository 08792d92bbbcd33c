// SPDX-License-Identifier: GPL-2.0-only

#include "stock-routing.h"

#include "../bridge/dispatcher.h"
#include "../radio/frame-tag.h"
#include "../radio/radio.h"
#include "sensor-application.h"

#include "ns3/aodv-helper.h"
#include "ns3/boolean.h"
#include "ns3/dsdv-helper.h"
#include "ns3/internet-module.h"
#include "ns3/olsr-helper.h"
#include "ns3/sixlowpan-helper.h"
#include "ns3/sixlowpan-net-device.h"
#include "ns3/uinteger.h"
#include "ns3/virtual-net-device.h"

namespace ns3::peco
{

namespace
{

const uint16_t PORT = 61617; // One of those that 6LoWPAN compresses to four bits
std::map<uint32_t, Ptr<Socket>> g_sockets;

/// IPv6 needs multicast, which VirtualNetDevice already maps to broadcast.
class Gate : public VirtualNetDevice
{
    bool IsMulticast() const override
    {
        return true;
    }
};

Ptr<NetDevice>
AddGate(Ptr<Node> node, bool sixLowPan)
{
    SensorApplication* app = SensorApplication::Of(node->GetId());
    const auto radio = Radio::FindDevice(node);
    auto gate = CreateObject<Gate>();
    gate->SetAddress(radio->GetAddress());
    gate->SetMtu(radio->GetMtu());
    gate->SetNeedsArp(true);
    gate->SetIsPointToPoint(false);
    gate->SetSupportsSendFrom(false);
    gate->SetSendCallback(
        [app](Ptr<Packet> packet, const Address&, const Address& to, uint16_t type) {
            return app->SendForStack(packet->Copy(), to, type);
        });
    app->toStack = [gate, sixLowPan](Ptr<Packet> packet, uint16_t type, const Address& from) {
        gate->Receive(packet,
                      sixLowPan ? SixLowPanNetDevice::PROT_NUMBER : type,
                      from,
                      gate->GetAddress(),
                      NetDevice::PACKET_HOST);
    };
    node->AddDevice(gate);
    return gate;
}

template <typename Helper>
Address
InstallIpv4(const NodeContainer& nodes, const NetDeviceContainer& gates, int64_t& stream)
{
    Helper routing;
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(routing);
    stack.Install(nodes);
    stream += stack.AssignStreams(nodes, stream);
    // DsdvHelper cannot assign streams, so DSDV relies on a run's reset of the automatic ones.
    if constexpr (!std::is_same_v<Helper, DsdvHelper>)
    {
        stream += routing.AssignStreams(nodes, stream);
    }
    const auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(gates);
    return InetSocketAddress(interfaces.GetAddress(nodes.GetN() - 1), PORT);
}

Address
InstallMeshUnder(const NodeContainer& nodes, const NetDeviceContainer& gates, int64_t& stream)
{
    InternetStackHelper stack;
    stack.SetIpv4StackInstall(false);
    stack.Install(nodes);
    stream += stack.AssignStreams(nodes, stream);
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        nodes.Get(i)->GetObject<Icmpv6L4Protocol>()->SetAttribute("DAD", BooleanValue(false));
    }
    SixLowPanHelper sixLowPan;
    sixLowPan.SetDeviceAttribute("UseMeshUnder", BooleanValue(true));
    const NetDeviceContainer devices = sixLowPan.Install(gates);
    stream += sixLowPan.AssignStreams(devices, stream);
    Ipv6AddressHelper addresses(Ipv6Address("fd00::"), Ipv6Prefix(64));
    auto interfaces = addresses.AssignWithoutAddress(devices);

    // Every node is told the sink's address: finding it would flood the network once a node.
    const uint32_t sink = nodes.GetN() - 1;
    const Ipv6Address sinkAddress = interfaces.GetLinkLocalAddress(sink);
    for (uint32_t i = 0; i < sink; ++i)
    {
        const auto ip = nodes.Get(i)->GetObject<Ipv6L3Protocol>();
        auto entry =
            ip->GetInterface(interfaces.GetInterfaceIndex(i))->GetNdiscCache()->Add(sinkAddress);
        entry->SetMacAddress(gates.Get(sink)->GetAddress());
        entry->MarkPermanent();
    }
    return Inet6SocketAddress(sinkAddress, PORT);
}

void
Deliver(int token, Ptr<Socket> socket)
{
    while (auto packet = socket->Recv())
    {
        FrameTag tag;
        packet->PeekPacketTag(tag);
        Dispatch(Event::Call, token, tag.hops, packet->CopyData(SharedBytes(), SHARED_BYTES));
    }
}

} // namespace

int64_t
InstallStockRouting(const NodeContainer& nodes,
                    const std::string& routing,
                    int token,
                    int64_t stream)
{
    const int64_t first = stream;
    const bool mesh = routing == "mesh-under";
    NetDeviceContainer gates;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        gates.Add(AddGate(nodes.Get(i), mesh));
    }
    auto install = mesh                ? InstallMeshUnder
                   : routing == "aodv" ? InstallIpv4<AodvHelper>
                   : routing == "olsr" ? InstallIpv4<OlsrHelper>
                                       : InstallIpv4<DsdvHelper>;
    const Address sinkAddress = install(nodes, gates, stream);

    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const auto node = nodes.Get(i);
        auto socket = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
        socket->Bind(mesh ? Address(Inet6SocketAddress(Ipv6Address::GetAny(), PORT))
                          : Address(InetSocketAddress(Ipv4Address::GetAny(), PORT)));
        if (i + 1 == nodes.GetN())
        {
            socket->SetRecvCallback(MakeBoundCallback(&Deliver, token));
        }
        else
        {
            if (mesh)
            {
                socket->BindToNetDevice(node->GetDevice(node->GetNDevices() - 1));
            }
            socket->Connect(sinkAddress);
        }
        g_sockets[node->GetId()] = socket;
    }
    Simulator::ScheduleDestroy([] { g_sockets.clear(); });
    return stream - first;
}

void
SendToSink(uint32_t node, const std::string& report)
{
    g_sockets.at(node)->Send(reinterpret_cast<const uint8_t*>(report.data()), report.size(), 0);
}

} // namespace ns3::peco
