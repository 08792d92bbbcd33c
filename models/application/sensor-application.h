// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "status.h"

#include "ns3/application.h"
#include "ns3/net-device.h"
#include "ns3/packet.h"
#include "ns3/traced-callback.h"

#include <memory>
#include <string_view>
#include <vector>

namespace ns3
{
class UniformRandomVariable;
}

namespace ns3::peco
{

class EnergyMeter;
class Radio;

/**
 * A sensor that lives in periods, under a scheduling protocol written in Python.
 *
 * It owns the clock, the radio and the energy bill; the protocol only picks the status and the
 * frames.
 */
class SensorApplication : public Application
{
  public:
    enum
    {
        EVERYONE = 0xffff, ///< As a destination and as a group
        NO_LEADER = -1
    };

    static TypeId GetTypeId();
    /// The application on a node, or null.
    static SensorApplication* Of(uint32_t node);

    SensorApplication();
    ~SensorApplication() override;
    int64_t AssignStreams(int64_t stream) override;

    /// Makes this the application of its node. Must come before the simulation starts it.
    void Register();

    void Send(bool routing, std::string_view payload, uint16_t to, uint16_t group, uint32_t bits);
    void SetTimer(Time delay, int token);
    void SetStatus(Status status);
    void SetLeader(int leader);
    /// Frames for any other group are counted as a sign of a neighbour, and go no further.
    void Join(uint16_t group);
    /// Payloads with this first byte wait, and go to Python together just before the node's next
    /// event.
    void Hold(uint8_t kind);
    /// Keeps an active node's radio on, for data reports.
    void SetReporting(bool reporting);
    double Random();

    /// A packet of an IP stack, which is let out only while the node is reporting.
    bool SendForStack(Ptr<Packet> packet, const Address& to, uint16_t protocol);
    Callback<void, Ptr<Packet>, uint16_t, const Address&> toStack;

    double GetRemainingJ() const;
    EnergyMeter* GetMeter() const;
    Radio* GetRadio() const;

    /// What the protocol and the recorder may read.
    struct State
    {
        Status status{Status::NotStarted};
        int period{0};
        bool sensing{false}; ///< Past the period's deadline
        int leader{NO_LEADER};
        int neighboursHeard{0};
        uint64_t framesReceived{0};
        uint64_t framesLost{0};
    };

    const State& GetState() const
    {
        return m_state;
    }

    typedef void (*StatusCallback)(Status before, Status after);
    typedef void (*FrameCallback)(Ptr<const Packet> payload, uint16_t peer);
    typedef void (*LeaderCallback)(int leader);

  private:
    void StartApplication() override;
    void StopApplication() override;
    void DoDispose() override;

    void BeginPeriod();
    void ReachDeadline();
    void FireTimer(int period, int token);
    void ApplyStatus(Status status);
    bool IsRadioOn() const;
    bool Transmit(Ptr<Packet> packet, const Address& to, uint16_t protocol, uint32_t bits);
    void Receive(Ptr<NetDevice> device,
                 Ptr<const Packet> packet,
                 uint16_t protocol,
                 const Address& from,
                 const Address& to,
                 NetDevice::PacketType type);
    void ReceiveFrame(Ptr<const Packet> packet, uint32_t bits);
    bool IsInRange(uint32_t node) const;
    void Charge(uint32_t bits);
    void ReleaseHeld();

    Time m_period;
    Time m_decisionTime;
    double m_thresholdJ;
    double m_sensingRangeM;
    double m_communicationRangeM;
    bool m_mainsPowered;
    PowerProfile m_power;

    uint16_t m_id{0};
    Ptr<NetDevice> m_device;
    Ptr<UniformRandomVariable> m_random;
    std::unique_ptr<Radio> m_radio;
    std::unique_ptr<EnergyMeter> m_meter;

    State m_state;
    bool m_reporting{false};
    uint16_t m_group{EVERYONE};
    int m_heldKind{-1};
    std::vector<uint8_t> m_held;
    std::vector<uint16_t> m_heard; ///< In this period, sorted

    TracedCallback<Status, Status> m_statusTrace;
    TracedCallback<Ptr<const Packet>, uint16_t> m_txTrace;
    TracedCallback<Ptr<const Packet>, uint16_t> m_rxTrace;
    TracedCallback<int> m_leaderTrace;

    template <double PowerProfile::* field>
    static Ptr<const AttributeAccessor> PowerAccessor();

    template <double PowerProfile::* field>
    void SetPower(double value)
    {
        m_power.*field = value;
    }

    template <double PowerProfile::* field>
    double GetPower() const
    {
        return m_power.*field;
    }
};

} // namespace ns3::peco
