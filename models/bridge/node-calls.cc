// SPDX-License-Identifier: GPL-2.0-only

#include "node-calls.h"

#include "../application/frame-port.h"
#include "../application/sensor-application.h"
#include "../radio/radio-set.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/mobility-model.h"

namespace ns3::peco::node
{

namespace
{

SensorApplication&
App(int node)
{
    SensorApplication* app = SensorApplication::Of(node);
    if (!app)
    {
        throw std::out_of_range("the node's simulation has been destroyed");
    }
    return *app;
}

template <typename Value>
auto
Read(int node, const std::string& attribute)
{
    Value value;
    App(node).GetAttribute(attribute, value);
    return value.Get();
}

} // namespace

Facts
Describe(int node)
{
    const Vector place = App(node).GetNode()->GetObject<MobilityModel>()->GetPosition();
    const auto& settings = App(node).GetSettings();
    const auto errors = App(node).GetErrors();
    return {place.x,
            place.y,
            place.z,
            App(node).GetState().startsAt.GetNanoSeconds(),
            App(node).GetState().periodsBefore,
            settings.period.GetSeconds(),
            settings.decisionTime.GetSeconds(),
            Read<DoubleValue>(node, "EnergyThresholdJ"),
            settings.sensingRangeM,
            settings.communicationRangeM,
            settings.pathLossExponent,
            settings.listeningMw,
            settings.computationMw,
            settings.activeMw,
            settings.sleepMw,
            settings.radioOffMw,
            settings.radioListenMw,
            settings.mainsPowered,
            Read<BooleanValue>(node, "RadioOnWhenActive"),
            errors.place.x,
            errors.place.y,
            settings.positionErrorM,
            settings.clockDriftPpm,
            errors.clockRate};
}

double
GetX(int node)
{
    return App(node).GetState().place.x;
}

double
GetY(int node)
{
    return App(node).GetState().place.y;
}

int
Send(int node, int origin, std::string_view payload, int to, int group, int bits, double rangeM)
{
    if (to != SensorApplication::EVERYONE &&
        (!SensorApplication::Of(to) || App(to).GetRadios().IsEmpty()))
    {
        return NO_SUCH_NODE;
    }
    Envelope envelope{static_cast<Origin>(origin), uint16_t(to), uint16_t(group)};
    envelope.terms.isFree = bits == FREE_FRAME;
    envelope.bits = envelope.terms.isFree ? 0 : bits;
    if (rangeM >= 0)
    {
        envelope.terms.rangeM = rangeM;
    }
    const bool hasLeft = App(node).GetPort().Send(payload, envelope);
    return hasLeft || App(node).GetState().status >= Status::Dead ? SEND_TAKEN : RADIO_IS_OFF;
}

void
ChargeFusing(int node, int64_t bits)
{
    App(node).ChargeFusing(bits);
}

void
SendAfter(int node, double delayS, std::string_view payload, int group, int bits)
{
    App(node).SendAfter(NanoSeconds(std::llround(delayS * 1e9)), std::string(payload), group, bits);
}

void
SetTimer(int node, double delayS, int token)
{
    App(node).SetTimer(NanoSeconds(std::llround(delayS * 1e9)), token);
}

bool
SetStatus(int node, int status)
{
    const auto& state = App(node).GetState();
    const auto wanted = static_cast<Status>(status);
    if (state.sensing && wanted != state.status && wanted != Status::Dead &&
        state.status != Status::Dead)
    {
        return false;
    }
    App(node).SetStatus(wanted);
    return true;
}

void
SetLeader(int node, int leader)
{
    App(node).SetLeader(leader);
}

void
SetReporting(int node, bool reporting)
{
    App(node).SetReporting(reporting);
}

void
SetProtocolNetwork(int node, int network)
{
    App(node).GetPort().protocolNetwork = network;
}

void
SetRoutingNetwork(int node, int network)
{
    App(node).GetPort().routingNetwork = network;
}

void
Join(int node, int group)
{
    App(node).GetPort().Join(group);
}

void
ListenFor(int node, bool isRouting, bool isAll, std::string_view firstBytes)
{
    FramePort& port = App(node).GetPort();
    News& news = isRouting ? port.routingNews : port.protocolNews;
    if (isAll)
    {
        return news.reset();
    }
    news.emplace();
    for (const uint8_t byte : firstBytes)
    {
        news->set(byte);
    }
}

void
Hold(int node, int kind)
{
    App(node).GetPort().Hold(kind);
}

void
Sift(int node, int kind)
{
    App(node).GetPort().Sift(kind);
}

int
GetStatus(int node)
{
    return static_cast<int>(App(node).GetState().status);
}

int
GetNeighboursHeard(int node)
{
    return App(node).GetPort().CountNeighbours();
}

double
GetRemainingJ(int node)
{
    return App(node).GetRemainingJ();
}

double
Random(int node)
{
    return App(node).Random();
}

} // namespace ns3::peco::node
