// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "../bridge/dispatcher.h"
#include "../radio/radio.h"
#include "fragments.h"
#include "sensor-application.h"

#include <bitset>
#include <optional>
#include <string_view>
#include <vector>

namespace ns3::peco
{

/// The part of a node that sends a frame.
enum class Origin : int
{
    Protocol,
    Routing,
    RelaySearch ///< It runs before the deadline as a protocol does, but among a routing's nodes
};

/// All that a sender says of a payload.
struct Envelope
{
    Origin origin{Origin::Protocol};
    uint16_t to{SensorApplication::EVERYONE};
    uint16_t group{SensorApplication::EVERYONE};
    uint32_t bits{0}; ///< The size that is billed
    FrameTerms terms{};
};

/// The first bytes of the payloads that are news to a protocol or a routing. Empty if all are.
using News = std::optional<std::bitset<256>>;

/// The protocol's frames, and those of a scenario's routing, on their way out of a node and in.
class FramePort
{
  public:
    FramePort(SensorApplication& app, uint16_t node);

    /// A node is in one network for its protocol, and with a routing in another. Each frame says
    /// which it is for, and no other network reads it.
    uint32_t protocolNetwork{0};
    std::optional<uint32_t> routingNetwork;
    bool IsIn(uint32_t network) const;

    /// Returns false if the node was not on the air, or could not pay.
    bool Send(std::string_view payload, const Envelope& envelope);
    void Receive(Ptr<const Packet> packet, uint32_t bits, uint16_t protocol, const Address& from);

    /// A packet of a scenario's stock routing, which is let out only while the node is reporting.
    bool SendForStack(Ptr<Packet> packet, const Address& to, uint16_t protocol);
    Callback<void, Ptr<Packet>, uint16_t, const Address&> toStack;
    int hopsOfLatest{0}; ///< Of the packets given to the stack

    /// Frames for any other group are counted as a sign of a neighbour, and go no further.
    void Join(uint16_t group);
    /// Payloads with this first byte wait, and go to Python together at the next ReleaseHeld().
    void Hold(uint8_t kind);
    void ReleaseHeld();
    /// Moves them to the shared bytes instead, and returns their size.
    int ShareHeld();
    /// Payloads with this first byte are lists of ids. Those without the node's go no further,
    /// free.
    void Sift(uint8_t kind);

    /// Other payloads are billed and counted, but do not go to Python. Reports always do.
    News protocolNews;
    News routingNews;

    /// In the guard time, frames wait for the node's protocol to begin its period.
    void KeepEarlyFrames();
    void ReleaseEarlyFrames();

    /// Forgets the neighbours that were heard, the fragments and what was news.
    void ForgetLastPeriod();
    /// For a node that comes back to life with a new protocol.
    void Reset();

    /// Why one of our frames would go no further if it came now. Empty if it would.
    std::string_view WhyIgnored(bool isRouting, std::optional<uint16_t> group) const;

    int CountNeighbours();

  private:
    /// Returns false if the radio is off, or the node could not pay.
    bool PayToSend(uint32_t bits, const FrameTerms& terms);
    void SendFrame(FrameKind kind, ByteView payload, const Envelope& envelope);
    void SendInFragments(ByteView payload, Envelope envelope);
    void Transmit(Ptr<Packet> packet,
                  const Address& to,
                  uint16_t protocol,
                  const Envelope& envelope);
    /// Tells the event log, if there is one, of the frame that is transmitted next.
    void LogNext(ByteView payload,
                 const Envelope& envelope,
                 std::size_t bytes,
                 int fragment = 0,
                 int fragments = 0);
    void LogRefusal(ByteView payload, const Envelope& envelope);
    bool IsListed(ByteView payload) const;
    /// The frame is billed after Python has read it, since a protocol may accept only a part.
    void GiveToPython(Event event, uint16_t sender, ByteView payload, uint32_t bits);
    void AddToHeld(uint16_t sender, ByteView payload);
    void ReceiveFrame(Ptr<const Packet> packet, uint32_t bits);
    void HandOver(const FrameHeader& header, ByteView payload, uint32_t bits);

    SensorApplication& m_app;
    uint16_t m_id;
    uint32_t m_nextSerial{1};
    uint16_t m_group{SensorApplication::EVERYONE};
    bool m_isEarly{false};
    std::vector<std::pair<Ptr<const Packet>, uint32_t>> m_early;
    std::optional<uint8_t> m_heldKind;
    std::optional<uint8_t> m_siftedKind;
    Bytes m_held;
    Fragments m_fragments;
    std::vector<uint16_t> m_heard; ///< Senders in this period, with repeats
};

} // namespace ns3::peco
