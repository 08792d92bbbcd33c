// SPDX-License-Identifier: GPL-2.0-only

#include "probe.h"

#include "../application/sensor-application.h"
#include "../energy/energy-meter.h"
#include "../radio/radio.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::peco
{

Probe::Probe()
    : m_changes(std::make_shared<std::vector<int64_t>>())
{
}

void
Probe::Watch(int node)
{
    const int64_t row = m_nodes.size();
    m_nodes.push_back(node);
    SensorApplication::Of(node)->TraceConnectWithoutContext(
        "Status",
        Callback<void, Status, Status>([changes = m_changes, row](Status before, Status after) {
            if (before == Status::Active || after == Status::Active || after == Status::Dead)
            {
                changes->insert(changes->end(),
                                {Simulator::Now().GetNanoSeconds(), row, int(after)});
            }
        }));
}

void
Probe::Sample(double* rows) const
{
    for (int node : m_nodes)
    {
        const SensorApplication* app = SensorApplication::Of(node);
        const auto& state = app->GetState();
        *rows++ = state.period;
        *rows++ = state.leader;
        *rows++ = app->GetRemainingJ();
        rows = app->GetMeter() ? std::ranges::copy(app->GetMeter()->GetAccountsJ(), rows).out
                               : std::fill_n(rows, ACCOUNTS, 0);
        *rows++ = app->GetRadio()->framesSent;
        *rows++ = state.framesReceived;
        *rows++ = state.framesLost;
        *rows++ = app->GetRadio()->framesAbandoned;
    }
}

std::size_t
Probe::CountChanges() const
{
    return m_changes->size() / 3;
}

void
Probe::TakeChanges(int64_t* rows)
{
    std::ranges::copy(*m_changes, rows);
    m_changes->clear();
}

} // namespace ns3::peco
