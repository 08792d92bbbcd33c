// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "ns3/mobility-model.h"

#include <cstdint>
#include <memory>
#include <vector>

namespace ns3::peco
{

/// Reads many nodes at once for the recorder, which alone may see the whole network.
class NetworkProbe
{
  public:
    NetworkProbe();
    void Watch(int node);

    /// Writes a row a node, with the columns that metrics/samples.py names.
    void Sample(double* rows) const;

    /// Changes into or out of Status::Active and the ends of a life, since they were last taken.
    std::size_t CountChanges() const;
    /// Writes a row a change: the time in nanoseconds, the node's row and its new status.
    void TakeChanges(int64_t* rows);

    /// Writes each node's present x and y.
    void Locate(double* rows) const;
    /// One Event::Call of the token comes when any node may first move: at once if one can by
    /// itself, and otherwise when the script moves one.
    void CallWhenMoving(int token);

  private:
    std::vector<int> m_nodes;
    std::vector<Ptr<MobilityModel>> m_places;
    std::shared_ptr<std::vector<int64_t>> m_changes; // The traces may outlive the probe
};

} // namespace ns3::peco
