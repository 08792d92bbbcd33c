// SPDX-License-Identifier: GPL-2.0-only

#include "frame-port.h"

#include "../observe/event-log.h"
#include "../observe/reasons.h"
#include "../radio/frame-tag.h"
#include "../radio/radio-set.h"

#include <algorithm>

namespace ns3::peco
{

namespace
{

static_assert(FRAME_HEADER_BYTES + MAX_ROUTING_PAYLOAD_BYTES <= int(SHARED_BYTES));

const uint16_t ETHER_TYPE = 0x88b5; // IEEE's for local experiments
const uint8_t CONTROL_MARK = 0;     // sim/router.py puts it before a control frame's payload

bool
IsNews(const News& news, ByteView payload)
{
    return !news || (!payload.empty() && news->test(payload.front()));
}

Load
LoadOf(ByteView payload, const Envelope& envelope)
{
    Load load{.owner = envelope.origin == Origin::Routing ? "routing" : "protocol",
              .payload = Bytes(payload.begin(), payload.end()),
              .bytes = payload.size()};
    if (envelope.to != SensorApplication::EVERYONE)
    {
        load.to = envelope.to;
    }
    if (envelope.group != SensorApplication::EVERYONE)
    {
        load.group = envelope.group;
    }
    return load;
}

} // namespace

FramePort::FramePort(SensorApplication& app, uint16_t node)
    : m_app(app),
      m_id(node)
{
}

bool
FramePort::IsIn(uint32_t network) const
{
    return network == protocolNetwork || network == routingNetwork;
}

bool
FramePort::Send(std::string_view text, const Envelope& envelope)
{
    const ByteView payload(reinterpret_cast<const uint8_t*>(text.data()), text.size());
    const bool isRouting = envelope.origin == Origin::Routing;
    NS_ASSERT_MSG(payload.size() <= (isRouting ? MAX_ROUTING_PAYLOAD_BYTES : MAX_PAYLOAD_BYTES),
                  "Python refuses a longer payload");
    NS_ASSERT_MSG(!envelope.terms.isFree || envelope.bits == 0, "A free frame bills no bits");
    if (!PayToSend(envelope.bits, envelope.terms))
    {
        LogRefusal(payload, envelope);
        return false;
    }
    if (!isRouting)
    {
        LogNext(payload, envelope, payload.size());
        SendFrame(FrameKind::Scheduling, payload, envelope);
    }
    else if (FRAME_HEADER_BYTES + payload.size() <= m_app.GetRadios().First().GetDevice()->GetMtu())
    {
        LogNext(payload, envelope, payload.size());
        SendFrame(FrameKind::Routing, payload, envelope);
    }
    else
    {
        SendInFragments(payload, envelope);
    }
    if (!m_app.m_txTrace.IsEmpty())
    {
        m_app.m_txTrace(Create<Packet>(payload.data(), payload.size()), envelope.to);
    }
    return true;
}

void
FramePort::SendInFragments(ByteView payload, Envelope envelope)
{
    const std::vector<Bytes> fragments = m_fragments.Cut(payload);
    uint32_t bitsLeft = envelope.bits;
    std::size_t fragmentsLeft = fragments.size();
    for (const Bytes& fragment : fragments)
    {
        envelope.bits = bitsLeft / fragmentsLeft; // A receiver pays for those that reach it
        LogNext(payload,
                envelope,
                fragment.size(),
                fragments.size() - fragmentsLeft + 1,
                fragments.size());
        SendFrame(FrameKind::RoutingFragment, fragment, envelope);
        bitsLeft -= envelope.bits;
        --fragmentsLeft;
    }
    NS_ASSERT(bitsLeft == 0);
}

void
FramePort::SendFrame(FrameKind kind, ByteView payload, const Envelope& envelope)
{
    Bytes bytes;
    bytes.reserve(FRAME_HEADER_BYTES + payload.size());
    FrameHeader{kind, m_id, envelope.group}.AppendTo(bytes);
    bytes.insert(bytes.end(), payload.begin(), payload.end());
    const Address to = envelope.to == SensorApplication::EVERYONE
                           ? m_app.GetRadios().First().GetBroadcast()
                           : SensorApplication::Of(envelope.to)->GetRadios().First().GetAddress();
    Transmit(Create<Packet>(bytes.data(), bytes.size()), to, ETHER_TYPE, envelope);
}

bool
FramePort::SendForStack(Ptr<Packet> packet, const Address& to, uint16_t protocol)
{
    const uint32_t bits = 8 * packet->GetSize();
    if (!m_app.m_reporting || !PayToSend(bits, {}))
    {
        return false;
    }
    if (const auto& log = m_app.m_log)
    {
        Load load{.owner = "stack", .to = log->NodeWith(to), .bytes = packet->GetSize()};
        load.payload.resize(load.bytes);
        packet->CopyData(load.payload.data(), load.bytes);
        log->Queued(m_id, m_nextSerial, std::move(load));
    }
    Transmit(packet, to, protocol, {.origin = Origin::Routing, .bits = bits});
    return true;
}

void
FramePort::LogNext(ByteView payload,
                   const Envelope& envelope,
                   std::size_t bytes,
                   int fragment,
                   int fragments)
{
    if (m_app.m_log)
    {
        Load load = LoadOf(payload, envelope);
        load.bytes = bytes;
        load.fragment = fragment;
        load.fragments = fragments;
        m_app.m_log->Queued(m_id, m_nextSerial, std::move(load));
    }
}

void
FramePort::LogRefusal(ByteView payload, const Envelope& envelope)
{
    if (!m_app.m_log)
    {
        return;
    }
    reasons::Reason why = reasons::RADIO_OFF;
    switch (m_app.GetState().status)
    {
    case Status::Sleep:
        why = reasons::ASLEEP;
        break;
    case Status::Active:
        why = reasons::ACTIVE;
        break;
    case Status::Dead:
        why = reasons::DEAD;
        break;
    default:
        break;
    }
    m_app.m_log->Refused(m_id, LoadOf(payload, envelope), why);
}

std::string_view
FramePort::WhyIgnored(bool isRouting, std::optional<uint16_t> group) const
{
    if (!m_app.IsOnAir() || isRouting != m_app.m_reporting)
    {
        return isRouting ? reasons::NOT_REPORTING : reasons::HAS_DECIDED;
    }
    // In the guard time, the protocol has yet to choose its group.
    return group && *group != m_group && !m_isEarly ? reasons::OTHER_GROUP : "";
}

bool
FramePort::PayToSend(uint32_t bits, const FrameTerms& terms)
{
    if (m_app.IsOnAir())
    {
        m_app.ChargeSending(bits, terms.rangeM);
    }
    return m_app.IsOnAir(); // The charge may have emptied the battery
}

void
FramePort::Transmit(Ptr<Packet> packet,
                    const Address& to,
                    uint16_t protocol,
                    const Envelope& envelope)
{
    FrameTag tag;
    packet->RemovePacketTag(tag);
    tag.kind = FrameTag::Kind::Own;
    tag.sender = m_id;
    tag.serial = m_nextSerial++;
    tag.network = envelope.origin == Origin::Protocol ? protocolNetwork : routingNetwork.value();
    tag.bits = envelope.bits;
    tag.terms = envelope.terms;
    ++tag.hops;
    packet->AddPacketTag(tag);
    m_app.GetRadios().Send(packet, to, protocol);
}

void
FramePort::Receive(Ptr<const Packet> packet, uint32_t bits, uint16_t protocol, const Address& from)
{
    uint8_t firstByte = 0;
    packet->CopyData(&firstByte, 1);
    if (protocol == ETHER_TYPE || (protocol == NO_ETHER_TYPE && IsFrameKind(firstByte)))
    {
        ReceiveFrame(packet, bits);
    }
    else if (m_app.m_reporting && !toStack.IsNull())
    {
        m_app.ChargeReceiving(bits);
        hopsOfLatest = FrameTag::Of(packet).hops;
        toStack(packet->Copy(), protocol, from);
    }
}

void
FramePort::ReceiveFrame(Ptr<const Packet> packet, uint32_t bits)
{
    if (m_isEarly)
    {
        m_early.emplace_back(packet, bits);
        return;
    }
    // A copy of its own, since traces and held frames use the shared bytes.
    uint8_t bytes[SHARED_BYTES];
    const uint32_t size = packet->CopyData(bytes, sizeof bytes);
    NS_ASSERT(size >= FRAME_HEADER_BYTES && size == packet->GetSize());
    const FrameHeader header = FrameHeader::Read(bytes);
    const ByteView payload(bytes + FRAME_HEADER_BYTES, bytes + size);

    // A reporting node is past its decision, and a deciding one is no router.
    const bool isRouting = header.kind != FrameKind::Scheduling;
    if (isRouting != m_app.m_reporting)
    {
        return;
    }
    m_heard.push_back(header.sender);
    if (header.group != SensorApplication::EVERYONE && header.group != m_group)
    {
        return;
    }
    if (header.kind != FrameKind::RoutingFragment)
    {
        HandOver(header, payload, bits);
    }
    else if (const auto whole = m_fragments.Join(header.sender, payload))
    {
        HandOver(header, *whole, bits);
    }
    else
    {
        m_app.ChargeReceiving(bits);
    }
}

void
FramePort::HandOver(const FrameHeader& header, ByteView payload, uint32_t bits)
{
    const bool isRouting = header.kind != FrameKind::Scheduling;
    if (!m_app.m_rxTrace.IsEmpty())
    {
        m_app.m_rxTrace(Create<Packet>(payload.data(), payload.size()), header.sender);
    }
    const bool hasKind = !isRouting && !payload.empty();
    if (hasKind && payload.front() == m_siftedKind && !IsListed(payload))
    {
        return;
    }
    if (hasKind && payload.front() == m_heldKind)
    {
        AddToHeld(header.sender, payload);
        m_app.ChargeReceiving(bits);
    }
    else if (!isRouting && IsNews(protocolNews, payload))
    {
        GiveToPython(Event::Frame, header.sender, payload, bits);
    }
    else if (isRouting && payload.front() != CONTROL_MARK)
    {
        GiveToPython(Event::RoutingFrame, header.sender, payload, bits);
    }
    else if (isRouting && IsNews(routingNews, payload.subspan(1)))
    {
        GiveToPython(Event::ControlFrame, header.sender, payload.subspan(1), bits);
    }
    else
    {
        m_app.ChargeReceiving(bits);
    }
}

void
FramePort::GiveToPython(Event event, uint16_t sender, ByteView payload, uint32_t bits)
{
    ReleaseHeld();
    std::ranges::copy(payload, SharedBytes());
    const int accepted = Dispatch(event, m_id, sender, payload.size());
    m_app.ChargeReceiving(accepted == WHOLE_FRAME ? bits : accepted);
}

int
FramePort::CountNeighbours()
{
    std::ranges::sort(m_heard);
    m_heard.erase(std::unique(m_heard.begin(), m_heard.end()), m_heard.end());
    return m_heard.size();
}

void
FramePort::AddToHeld(uint16_t sender, ByteView payload)
{
    if (m_held.size() + ID_BYTES + payload.size() > SHARED_BYTES)
    {
        ReleaseHeld();
    }
    AppendId(m_held, sender);
    m_held.insert(m_held.end(), payload.begin(), payload.end());
}

void
FramePort::Join(uint16_t group)
{
    m_group = group;
}

void
FramePort::Hold(uint8_t kind)
{
    m_heldKind = kind;
}

void
FramePort::ReleaseHeld()
{
    if (const int size = ShareHeld())
    {
        Dispatch(Event::HeldFrames, m_id, size);
    }
}

int
FramePort::ShareHeld()
{
    const int size = m_held.size();
    NS_ASSERT(size <= SHARED_BYTES);
    std::ranges::copy(m_held, SharedBytes());
    m_held.clear();
    return size;
}

void
FramePort::Sift(uint8_t kind)
{
    m_siftedKind = kind;
}

bool
FramePort::IsListed(ByteView payload) const
{
    for (auto ids = payload.subspan(1); ids.size() >= ID_BYTES; ids = ids.subspan(ID_BYTES))
    {
        if (ReadId(ids.data()) == m_id)
        {
            return true;
        }
    }
    return false;
}

void
FramePort::KeepEarlyFrames()
{
    m_isEarly = true;
    m_early.clear();
}

void
FramePort::ReleaseEarlyFrames()
{
    m_isEarly = false;
    for (const auto& [packet, bits] : std::exchange(m_early, {}))
    {
        if (m_app.IsOnAir())
        {
            ReceiveFrame(packet, bits);
        }
    }
}

void
FramePort::ForgetLastPeriod()
{
    protocolNews.reset();
    routingNews.reset();
    m_heard.clear();
    m_fragments.Forget();
}

void
FramePort::Reset()
{
    m_group = SensorApplication::EVERYONE;
    m_heldKind.reset();
    m_siftedKind.reset();
    m_held.clear();
}

} // namespace ns3::peco
