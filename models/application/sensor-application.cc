// SPDX-License-Identifier: GPL-2.0-only

#include "sensor-application.h"

#include "../bridge/dispatcher.h"
#include "../energy/energy-meter.h"
#include "../radio/frame-tag.h"
#include "../radio/radio.h"

#include "ns3/energy-source-container.h"
#include "ns3/mobility-model.h"
#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cstring>

namespace ns3::peco
{

namespace
{

// A frame is a kind (1 byte), the sender (2), the group (2) and the payload. 802.15.4 has no
// EtherType, so the kinds come from the range that 6LoWPAN leaves to other protocols.
const uint32_t HEADER_BYTES = 5;
const uint8_t SCHEDULING_FRAME = 0x3e;
const uint8_t ROUTING_FRAME = 0x3f;
const uint16_t ETHER_TYPE = 0x88b5; // IEEE's for local experiments

std::vector<SensorApplication*> g_byNode;
std::vector<Vector> g_positions; // Side by side, since every reception looks up its sender's

} // namespace

SensorApplication*
SensorApplication::Of(uint32_t node)
{
    return node < g_byNode.size() ? g_byNode[node] : nullptr;
}

SensorApplication::SensorApplication()
    : m_random(CreateObject<UniformRandomVariable>())
{
}

SensorApplication::~SensorApplication() = default;

int64_t
SensorApplication::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

void
SensorApplication::Register()
{
    m_id = GetNode()->GetId();
    m_device = Radio::FindDevice(GetNode());
    m_radio = Radio::Attach(m_device);
    g_byNode.resize(std::max<size_t>(g_byNode.size(), m_id + 1));
    g_positions.resize(g_byNode.size());
    g_byNode[m_id] = this;
}

void
SensorApplication::DoDispose()
{
    if (Of(m_id) == this)
    {
        g_byNode[m_id] = nullptr;
    }
    m_device = nullptr;
    m_radio.reset();
    m_meter.reset();
    toStack.Nullify();
    Application::DoDispose();
}

void
SensorApplication::StartApplication()
{
    NS_ABORT_MSG_UNLESS(m_radio, "Install a SensorApplication with a helper of ns3_peco");
    const auto node = GetNode();
    g_positions[m_id] = node->GetObject<MobilityModel>()->GetPosition();
    if (!m_mainsPowered)
    {
        m_meter =
            std::make_unique<EnergyMeter>(node->GetObject<energy::EnergySourceContainer>()->Get(0),
                                          m_power,
                                          [this] { SetStatus(Status::Dead); });
        if (m_meter->BillsRadio())
        {
            m_radio->onState = [this](RadioState state) { m_meter->SetRadioState(state); };
        }
    }
    m_radio->onLost = [this](Ptr<const Packet> packet) {
        FrameTag tag;
        m_state.framesLost += packet->PeekPacketTag(tag) && IsInRange(tag.sender);
    };
    node->RegisterProtocolHandler(MakeCallback(&SensorApplication::Receive, this), 0, m_device);
    BeginPeriod();
}

void
SensorApplication::StopApplication()
{
    SetStatus(Status::Dead);
}

void
SensorApplication::BeginPeriod()
{
    if (m_meter && GetRemainingJ() < std::max(m_thresholdJ, 1e-6))
    {
        SetStatus(Status::Dead);
    }
    if (m_state.status == Status::Dead)
    {
        return;
    }
    ReleaseHeld();
    ++m_state.period;
    m_state.leader = NO_LEADER;
    m_state.sensing = false;
    m_state.neighboursHeard = 0;
    m_heard.clear();
    Simulator::Schedule(m_period, &SensorApplication::BeginPeriod, this);
    Simulator::Schedule(m_decisionTime, &SensorApplication::ReachDeadline, this);
    SetStatus(Status::Listening);
    Dispatch(Event::Period, m_id, m_state.period);
}

void
SensorApplication::ReachDeadline()
{
    if (m_state.status < Status::Active)
    {
        ReleaseHeld();
        Dispatch(Event::Deadline, m_id);
    }
    if (m_state.status < Status::Active)
    {
        SetStatus(Status::Active);
    }
    m_state.sensing = true;
}

void
SensorApplication::SetTimer(Time delay, int token)
{
    Simulator::Schedule(delay, &SensorApplication::FireTimer, this, m_state.period, token);
}

void
SensorApplication::FireTimer(int period, int token)
{
    if (period == m_state.period && m_state.status != Status::Dead)
    {
        ReleaseHeld();
        Dispatch(Event::Timer, m_id, token);
    }
}

void
SensorApplication::SetStatus(Status status)
{
    if (m_state.status == Status::Dead || m_state.status == status)
    {
        return;
    }
    m_reporting = false;
    const Status before = m_state.status;
    m_state.status = status;
    m_statusTrace(before, status);
    ApplyStatus(m_state.status);
}

void
SensorApplication::SetReporting(bool reporting)
{
    if (m_state.status == Status::Active)
    {
        m_reporting = reporting;
        ApplyStatus(Status::Active);
    }
}

void
SensorApplication::ApplyStatus(Status status)
{
    if (m_meter)
    {
        m_meter->SetStatus(status, m_reporting); // The source may run out in here
    }
    if (m_state.status == Status::Dead)
    {
        m_radio->Kill();
    }
    else if (IsRadioOn())
    {
        m_radio->Wake();
    }
    else
    {
        m_radio->Sleep();
    }
}

bool
SensorApplication::IsRadioOn() const
{
    return m_state.status < Status::Active || m_reporting;
}

void
SensorApplication::SetLeader(int leader)
{
    if (m_state.status != Status::Dead)
    {
        m_state.leader = leader;
        m_leaderTrace(leader);
    }
}

void
SensorApplication::Join(uint16_t group)
{
    m_group = group;
}

double
SensorApplication::Random()
{
    return m_random->GetValue();
}

void
SensorApplication::Send(bool routing,
                        std::string_view payload,
                        uint16_t to,
                        uint16_t group,
                        uint32_t bits)
{
    const uint8_t header[HEADER_BYTES] = {routing ? ROUTING_FRAME : SCHEDULING_FRAME,
                                          uint8_t(m_id),
                                          uint8_t(m_id >> 8),
                                          uint8_t(group),
                                          uint8_t(group >> 8)};
    std::vector<uint8_t> bytes(header, header + HEADER_BYTES);
    bytes.insert(bytes.end(), payload.begin(), payload.end());
    const Address address =
        to == EVERYONE ? m_device->GetBroadcast() : Of(to)->m_device->GetAddress();
    if (Transmit(Create<Packet>(bytes.data(), bytes.size()), address, ETHER_TYPE, bits) &&
        !m_txTrace.IsEmpty())
    {
        m_txTrace(Create<Packet>(bytes.data() + HEADER_BYTES, payload.size()), to);
    }
}

bool
SensorApplication::SendForStack(Ptr<Packet> packet, const Address& to, uint16_t protocol)
{
    return m_reporting && Transmit(packet, to, protocol, 8 * packet->GetSize());
}

bool
SensorApplication::Transmit(Ptr<Packet> packet, const Address& to, uint16_t protocol, uint32_t bits)
{
    if (IsRadioOn())
    {
        Charge(bits);
    }
    if (!IsRadioOn()) // Also if the charge emptied the battery
    {
        return false;
    }
    FrameTag tag;
    packet->RemovePacketTag(tag);
    tag.sender = m_id;
    tag.bits = bits;
    ++tag.hops;
    packet->AddPacketTag(tag);
    m_radio->Send(packet, to, protocol);
    return true;
}

void
SensorApplication::Receive(Ptr<NetDevice>,
                           Ptr<const Packet> packet,
                           uint16_t protocol,
                           const Address& from,
                           const Address&,
                           NetDevice::PacketType)
{
    FrameTag tag;
    if (!IsRadioOn() || !packet->PeekPacketTag(tag))
    {
        return;
    }
    m_state.framesReceived += IsInRange(tag.sender);
    const uint8_t* bytes = SharedBytes();
    packet->CopyData(SharedBytes(), SHARED_BYTES);
    const bool isFrame = bytes[0] == SCHEDULING_FRAME || bytes[0] == ROUTING_FRAME;
    if (protocol == ETHER_TYPE || (protocol == 0 && isFrame))
    {
        ReceiveFrame(packet, tag.bits);
    }
    else if (m_reporting && !toStack.IsNull())
    {
        Charge(tag.bits);
        toStack(packet->Copy(), protocol, from);
    }
}

void
SensorApplication::ReceiveFrame(Ptr<const Packet> packet, uint32_t bits)
{
    uint8_t* bytes = SharedBytes();
    const Event event = bytes[0] == ROUTING_FRAME ? Event::RoutingFrame : Event::Frame;
    const uint16_t sender = bytes[1] | bytes[2] << 8;
    const uint16_t group = bytes[3] | bytes[4] << 8;
    // A reporting node is past its decision, and a deciding one is no router.
    if ((event == Event::RoutingFrame) != m_reporting)
    {
        return;
    }
    if (auto place = std::ranges::lower_bound(m_heard, sender);
        place == m_heard.end() || *place != sender)
    {
        m_heard.insert(place, sender);
        ++m_state.neighboursHeard;
    }
    if (group != EVERYONE && group != m_group)
    {
        return;
    }
    const uint32_t size = packet->GetSize() - HEADER_BYTES;
    uint8_t payload[SHARED_BYTES]; // Traces and held frames use the shared bytes too
    std::memcpy(payload, bytes + HEADER_BYTES, size);
    if (!m_rxTrace.IsEmpty())
    {
        m_rxTrace(Create<Packet>(payload, size), sender);
    }
    const bool isHeld = event == Event::Frame && size > 0 && payload[0] == m_heldKind;
    if (!isHeld || m_held.size() + size > SHARED_BYTES)
    {
        ReleaseHeld();
    }
    if (isHeld)
    {
        m_held.insert(m_held.end(), payload, payload + size);
        return Charge(bits);
    }
    std::memcpy(bytes, payload, size);
    const int accepted = Dispatch(event, m_id, sender, size);
    Charge(accepted < 0 ? bits : accepted);
}

void
SensorApplication::Hold(uint8_t kind)
{
    m_heldKind = kind;
}

void
SensorApplication::ReleaseHeld()
{
    if (const int size = m_held.size())
    {
        std::ranges::copy(m_held, SharedBytes());
        m_held.clear();
        Dispatch(Event::HeldFrames, m_id, size);
    }
}

bool
SensorApplication::IsInRange(uint32_t node) const
{
    return CalculateDistance(g_positions[node], g_positions[m_id]) <= m_communicationRangeM;
}

void
SensorApplication::Charge(uint32_t bits)
{
    if (m_meter)
    {
        m_meter->ChargeBits(bits);
    }
}

double
SensorApplication::GetRemainingJ() const
{
    if (m_meter)
    {
        return m_meter->GetRemainingJ();
    }
    const auto sources = GetNode()->GetObject<energy::EnergySourceContainer>();
    return sources ? sources->Get(0)->GetRemainingEnergy() : 0;
}

EnergyMeter*
SensorApplication::GetMeter() const
{
    return m_meter.get();
}

Radio*
SensorApplication::GetRadio() const
{
    return m_radio.get();
}

} // namespace ns3::peco
