// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "radio/radio.h"

#include "ns3/node-container.h"
#include "ns3/simulator.h"

#include <vector>

/// Drives radios from a script of steps, with no application. A step is a time in nanoseconds, a
/// node, and a frame's size or one of the commands below.
class Replay : private ns3::peco::Radio::Listener
{
  public:
    enum
    {
        WAKE = -1,
        SLEEP = -2,
        KILL = -3
    };

    Replay(const ns3::NodeContainer& nodes, const int64_t* steps, size_t count)
        : m_nodes(nodes),
          m_next(steps),
          m_end(steps + 3 * count)
    {
        for (uint32_t i = 0; i < nodes.GetN(); ++i)
        {
            m_radios.push_back(ns3::peco::Radio::Attach(nodes.Get(i)->GetDevice(0), *this));
        }
        ScheduleNext();
    }

    Replay(const Replay&) = delete;

    void RunUntil(double seconds)
    {
        ns3::Simulator::Stop(ns3::Seconds(seconds));
        ns3::Simulator::Run();
    }

    uint64_t CountFramesSent() const
    {
        uint64_t sent = 0;
        for (const auto& radio : m_radios)
        {
            sent += radio->framesSent;
        }
        return sent;
    }

  private:
    using Frame = ns3::Ptr<const ns3::Packet>;
    using Tag = ns3::peco::FrameTag;

    // clang-format off
    void OnState(const ns3::peco::Radio&, ns3::peco::RadioState) override {}
    void OnReceived(Frame, const Tag&, uint16_t, const ns3::Address&) override {}
    void OnLost(Frame, const Tag&, ns3::peco::reasons::Reason) override {}
    void OnScriptFrameSent(const Tag&) override {}
    void OnDropped(Frame, ns3::Ptr<ns3::NetDevice>) override {}
    // clang-format on

    void ScheduleNext()
    {
        if (m_next != m_end)
        {
            ns3::Simulator::Schedule(ns3::NanoSeconds(m_next[0]) - ns3::Simulator::Now(),
                                     &Replay::Step,
                                     this);
        }
    }

    void Step()
    {
        auto& radio = *m_radios[m_next[1]];
        switch (m_next[2])
        {
        case WAKE:
            radio.Wake();
            break;
        case SLEEP:
            radio.Sleep();
            break;
        case KILL:
            radio.Kill();
            break;
        default:
            auto packet = ns3::Create<ns3::Packet>(m_next[2]);
            Tag::Mark(packet, Tag::Kind::Own, m_next[1], 0);
            radio.Send(packet, radio.GetBroadcast(), 0);
        }
        m_next += 3;
        ScheduleNext();
    }

    ns3::NodeContainer m_nodes;
    const int64_t* m_next;
    const int64_t* m_end;
    std::vector<std::unique_ptr<ns3::peco::Radio>> m_radios;
};
