// SPDX-License-Identifier: GPL-2.0-only

#include "network-probe.h"

#include "../application/sensor-application.h"
#include "../bridge/dispatcher.h"
#include "../energy/energy-meter.h"
#include "../radio/neighbour-index.h"
#include "../radio/radio-set.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::peco
{

NetworkProbe::NetworkProbe()
    : m_changes(std::make_shared<std::vector<int64_t>>())
{
}

void
NetworkProbe::Watch(int node)
{
    const int64_t row = m_nodes.size();
    m_nodes.push_back(node);
    m_places.push_back(SensorApplication::Of(node)->GetNode()->GetObject<MobilityModel>());
    SensorApplication::Of(node)->TraceConnectWithoutContext(
        "Status",
        Callback<void, Status, Status>([changes = m_changes, row](Status before, Status after) {
            if (before == Status::Active || after == Status::Active || before == Status::Dead ||
                after >= Status::Dead)
            {
                changes->insert(changes->end(),
                                {Simulator::Now().GetNanoSeconds(), row, int(after)});
            }
        }));
}

void
NetworkProbe::Sample(double* rows) const
{
    for (int node : m_nodes)
    {
        const SensorApplication* app = SensorApplication::Of(node);
        app->CheckSettings();
        const auto& state = app->GetState();
        *rows++ = state.period;
        *rows++ = state.leader;
        *rows++ = state.place.x;
        *rows++ = state.place.y;
        *rows++ = state.stopped;
        *rows++ = app->CanRevive();
        *rows++ = app->MayReturn();
        *rows++ = app->GetRemainingJ();
        if (EnergyMeter* meter = app->GetMeter())
        {
            rows = std::ranges::copy(meter->GetAccountsJ(), rows).out;
            *rows++ = meter->GetSupply().otherLoadsJ;
            *rows++ = meter->GetSupply().harvestedJ;
        }
        else
        {
            rows = std::fill_n(rows, ACCOUNTS + 2, 0);
        }
        const auto [sent, received, lost, abandoned, dropped] = app->GetRadios().GetCounts();
        rows = std::ranges::copy(std::array{sent, received, lost, abandoned, dropped}, rows).out;
    }
}

void
NetworkProbe::Locate(double* rows) const
{
    for (const auto& model : m_places)
    {
        const Vector place = model->GetPosition();
        *rows++ = place.x;
        *rows++ = place.y;
    }
}

void
NetworkProbe::CallWhenMoving(int token)
{
    if (std::ranges::any_of(m_places, CanMove))
    {
        Dispatch(Event::Call, token);
        return;
    }
    const Callback<void, Ptr<const MobilityModel>> once(
        [token, isDue = std::make_shared<bool>(true)](Ptr<const MobilityModel>) {
            if (std::exchange(*isDue, false))
            {
                Dispatch(Event::Call, token);
            }
        });
    for (const auto& model : m_places)
    {
        model->TraceConnectWithoutContext("CourseChange", once);
    }
}

std::size_t
NetworkProbe::CountChanges() const
{
    return m_changes->size() / 3;
}

void
NetworkProbe::TakeChanges(int64_t* rows)
{
    std::ranges::copy(*m_changes, rows);
    m_changes->clear();
}

} // namespace ns3::peco
