// SPDX-License-Identifier: GPL-2.0-only

#include "simulation-calls.h"

#include "../application/sensor-application.h"
#include "../radio/radio.h"
#include "dispatcher.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/energy-source-container.h"
#include "ns3/global-value.h"
#include "ns3/lr-wpan-net-device.h"
#include "ns3/mobility-model.h"
#include "ns3/node-list.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

namespace ns3::peco::simulation
{

namespace
{

// 802.15.4 reads a short address from 0x8000 up as multicast, and a node's is its id plus one.
const uint32_t HIGHEST_ID = 0x7ffe;

std::vector<std::function<void()>> g_restorers;

/// The number as the attribute's own kind of value, or null if the attribute refuses it.
Ptr<AttributeValue>
Wrap(const std::string& attribute, double value)
{
    TypeId::AttributeInformation info;
    if (!SensorApplication::GetTypeId().LookupAttributeByName(attribute, &info) || !(value >= 0))
    {
        return nullptr;
    }
    Ptr<AttributeValue> wrapped = info.checker->Create();
    if (auto time = DynamicCast<TimeValue>(wrapped))
    {
        if (value > 9e9)
        {
            return nullptr;
        }
        time->Set(NanoSeconds(std::llround(value * 1e9)));
    }
    else if (auto flag = DynamicCast<BooleanValue>(wrapped))
    {
        flag->Set(value != 0);
    }
    else
    {
        DynamicCast<DoubleValue>(wrapped)->Set(value);
    }
    return info.checker->Check(*wrapped) ? wrapped : nullptr;
}

void
SetDefaultsAside()
{
    for (uint16_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        TypeId tid = TypeId::GetRegistered(i);
        for (std::size_t j = 0; j < tid.GetAttributeN(); ++j)
        {
            const auto info = tid.GetAttribute(j);
            if (info.initialValue != info.originalInitialValue)
            {
                g_restorers.push_back(
                    [=]() mutable { tid.SetAttributeInitialValue(j, info.initialValue); });
            }
        }
    }
    for (auto global = GlobalValue::Begin(); global != GlobalValue::End(); ++global)
    {
        Ptr<AttributeValue> value = (*global)->GetChecker()->Create();
        (*global)->GetValue(*value);
        g_restorers.push_back([=, global = *global] { global->SetValue(*value); });
    }
    Config::Reset();
}

} // namespace

std::string
FindObstacle(const NodeContainer& nodes, uint32_t index, bool mainsPowered)
{
    const auto node = nodes.Get(index);
    const auto sources = node->GetObject<energy::EnergySourceContainer>();
    const std::string name = "node " + std::to_string(node->GetId());
    if (node->GetId() > HIGHEST_ID)
    {
        return name + " is past the highest id, " + std::to_string(HIGHEST_ID);
    }
    if (SensorApplication::Of(node->GetId()))
    {
        return name + " already runs a scheduling protocol";
    }
    if (!node->GetObject<MobilityModel>())
    {
        return name + " has no position: install a mobility model first";
    }
    if (!Radio::FindDevice(node))
    {
        return name + " has no radio: install an 802.15.4, Wi-Fi or simple device first";
    }
    if (!mainsPowered && (!sources || sources->GetN() == 0))
    {
        return name + " has no energy source: install one first";
    }
    return "";
}

Vector
PositionOf(const NodeContainer& nodes, uint32_t index)
{
    return nodes.Get(index)->GetObject<MobilityModel>()->GetPosition();
}

int
Install(const NodeContainer& nodes, uint32_t index, ApplicationContainer& apps)
{
    const auto node = nodes.Get(index);
    if (auto device = DynamicCast<lrwpan::LrWpanNetDevice>(Radio::FindDevice(node));
        device && device->GetMac()->GetShortAddress().IsBroadcast())
    {
        device->GetMac()->SetShortAddress(Mac16Address(uint16_t(node->GetId() + 1)));
    }
    auto app = CreateObject<SensorApplication>();
    node->AddApplication(app);
    app->Register();
    apps.Add(app);
    return node->GetId();
}

int
NodeOf(const ApplicationContainer& apps, uint32_t index)
{
    const auto app = DynamicCast<SensorApplication>(apps.Get(index));
    return app && app->GetNode() ? int(app->GetNode()->GetId()) : -1;
}

int64_t
AssignStreams(const NodeContainer& nodes, int64_t stream)
{
    int64_t used = 0;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        if (auto app = SensorApplication::Of(nodes.Get(i)->GetId()))
        {
            used += app->AssignStreams(stream + used);
        }
    }
    return used;
}

std::vector<std::string>
ListAttributes()
{
    std::vector<std::string> names;
    for (TypeId tid : {SensorApplication::GetTypeId(), Application::GetTypeId()})
    {
        for (std::size_t i = 0; i < tid.GetAttributeN(); ++i)
        {
            names.push_back(tid.GetAttribute(i).name);
        }
    }
    return names;
}

bool
Accepts(const std::string& attribute, double value)
{
    return bool(Wrap(attribute, value));
}

bool
SetNumber(int node, const std::string& attribute, double value)
{
    const auto wrapped = Wrap(attribute, value);
    return wrapped && SensorApplication::Of(node)->SetAttributeFailSafe(attribute, *wrapped);
}

void
Schedule(int64_t delayNs, int token)
{
    Simulator::Schedule(NanoSeconds(delayNs), [token] { Dispatch(Event::Call, token); });
}

void
Trace(int node, const std::string& source, int token)
{
    SensorApplication* app = SensorApplication::Of(node);
    if (source == "Status")
    {
        app->TraceConnectWithoutContext(source,
                                        Callback<void, Status, Status>([=](Status a, Status b) {
                                            Dispatch(Event::Call, token, node, int(a), int(b));
                                        }));
    }
    else if (source == "Leader")
    {
        app->TraceConnectWithoutContext(source, Callback<void, int>([=](int leader) {
                                            Dispatch(Event::Call, token, node, leader);
                                        }));
    }
    else
    {
        app->TraceConnectWithoutContext(source,
                                        Callback<void, Ptr<const Packet>, uint16_t>(
                                            [=](Ptr<const Packet> payload, uint16_t peer) {
                                                Dispatch(
                                                    Event::Call,
                                                    token,
                                                    node,
                                                    peer,
                                                    payload->CopyData(SharedBytes(), SHARED_BYTES));
                                            }));
    }
}

void
NotifyOnDestroy()
{
    Simulator::ScheduleDestroy([] { Dispatch(Event::Destroyed, 0); });
}

int64_t
NowNs()
{
    return Simulator::Now().GetNanoSeconds();
}

uint32_t
CountNodes()
{
    return NodeList::GetNNodes();
}

void
Begin(uint64_t run)
{
    Simulator::Destroy();
    SetDefaultsAside();
    RngSeedManager::SetSeed(1);
    RngSeedManager::SetRun(run);
    RngSeedManager::ResetNextStreamIndex();
}

void
Run()
{
    Simulator::Run();
}

void
Stop()
{
    Simulator::Stop();
}

void
End()
{
    Simulator::Destroy();
    for (const auto& restore : std::exchange(g_restorers, {}))
    {
        restore();
    }
}

} // namespace ns3::peco::simulation
