// SPDX-License-Identifier: GPL-2.0-only

#include "sensor-application.h"

#include "ns3/boolean.h"
#include "ns3/double.h"

namespace ns3::peco
{

NS_OBJECT_ENSURE_REGISTERED(SensorApplication);

template <double PowerProfile::* field>
Ptr<const AttributeAccessor>
SensorApplication::PowerAccessor()
{
    return MakeDoubleAccessor(&SensorApplication::SetPower<field>,
                              &SensorApplication::GetPower<field>);
}

TypeId
SensorApplication::GetTypeId()
{
    static const auto notNegative = MakeDoubleChecker<double>(0, 1e12);
    static const auto range = MakeDoubleChecker<double>(1e-3, 1e7);
    static TypeId tid =
        TypeId("ns3::peco::SensorApplication")
            .SetParent<Application>()
            .SetGroupName("Peco")
            .AddConstructor<SensorApplication>()
            .AddAttribute("Period",
                          "The length of a period, with the phases before sensing.",
                          TimeValue(Seconds(3600)),
                          MakeTimeAccessor(&SensorApplication::m_period),
                          MakeTimeChecker(MilliSeconds(1)))
            .AddAttribute("DecisionTime",
                          "When in a period every node must be active or asleep.",
                          TimeValue(Seconds(30)),
                          MakeTimeAccessor(&SensorApplication::m_decisionTime),
                          MakeTimeChecker(MilliSeconds(1)))
            .AddAttribute("EnergyThresholdJ",
                          "A node that begins a period with less takes no further part.",
                          DoubleValue(36),
                          MakeDoubleAccessor(&SensorApplication::m_thresholdJ),
                          notNegative)
            .AddAttribute("SensingRangeM",
                          "The radius of the disk that the node covers.",
                          DoubleValue(5),
                          MakeDoubleAccessor(&SensorApplication::m_sensingRangeM),
                          range)
            .AddAttribute("CommunicationRangeM",
                          "The range that the protocol assumes. The channel sets the real one.",
                          DoubleValue(10),
                          MakeDoubleAccessor(&SensorApplication::m_communicationRangeM),
                          range)
            .AddAttribute("MainsPowered",
                          "Whether the node runs without an energy source, as a sink does.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&SensorApplication::m_mainsPowered),
                          MakeBooleanChecker())
            .AddAttribute("ListeningMw",
                          "The power while listening or communicating.",
                          DoubleValue(20.05),
                          PowerAccessor<&PowerProfile::listeningMw>(),
                          notNegative)
            .AddAttribute("ComputationMw",
                          "The power while a leader solves its program.",
                          DoubleValue(26.83),
                          PowerAccessor<&PowerProfile::computationMw>(),
                          notNegative)
            .AddAttribute("ActiveMw",
                          "The power while sensing with the radio off.",
                          DoubleValue(9.72),
                          PowerAccessor<&PowerProfile::activeMw>(),
                          notNegative)
            .AddAttribute("SleepMw",
                          "The power while asleep.",
                          DoubleValue(0.02),
                          PowerAccessor<&PowerProfile::sleepMw>(),
                          notNegative)
            .AddAttribute("BitMj",
                          "The energy for each bit sent or accepted.",
                          DoubleValue(0.2575),
                          PowerAccessor<&PowerProfile::bitMj>(),
                          notNegative)
            .AddAttribute("RadioOffMw",
                          "The radio's own power while off, added to the status's.",
                          DoubleValue(0),
                          PowerAccessor<&PowerProfile::radioOffMw>(),
                          notNegative)
            .AddAttribute("RadioListenMw",
                          "The radio's own power while it waits for a frame.",
                          DoubleValue(0),
                          PowerAccessor<&PowerProfile::radioListenMw>(),
                          notNegative)
            .AddAttribute("RadioReceiveMw",
                          "The radio's own power while it receives.",
                          DoubleValue(0),
                          PowerAccessor<&PowerProfile::radioReceiveMw>(),
                          notNegative)
            .AddAttribute("RadioTransmitMw",
                          "The radio's own power while it transmits.",
                          DoubleValue(0),
                          PowerAccessor<&PowerProfile::radioTransmitMw>(),
                          notNegative)
            .AddTraceSource("Status",
                            "The node changed its status.",
                            MakeTraceSourceAccessor(&SensorApplication::m_statusTrace),
                            "ns3::peco::SensorApplication::StatusCallback")
            .AddTraceSource("Tx",
                            "A payload was handed to the radio, for a node or for everyone.",
                            MakeTraceSourceAccessor(&SensorApplication::m_txTrace),
                            "ns3::peco::SensorApplication::FrameCallback")
            .AddTraceSource("Rx",
                            "A payload from a node was handed to the protocol.",
                            MakeTraceSourceAccessor(&SensorApplication::m_rxTrace),
                            "ns3::peco::SensorApplication::FrameCallback")
            .AddTraceSource("Leader",
                            "The node chose its leader for this period.",
                            MakeTraceSourceAccessor(&SensorApplication::m_leaderTrace),
                            "ns3::peco::SensorApplication::LeaderCallback");
    return tid;
}

} // namespace ns3::peco
