// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

namespace ns3::peco
{

/// Reads many nodes at once for the recorder, which alone may see the whole network.
class Probe
{
  public:
    Probe();
    void Watch(int node);

    /// Writes a row a node: period, leader, energy left, the six accounts, and frames sent,
    /// received, lost and abandoned.
    void Sample(double* rows) const;

    /// Changes into or out of Status::Active, and deaths, since they were last taken.
    std::size_t CountChanges() const;
    /// Writes a row a change: the time in nanoseconds, the node's row and its new status.
    void TakeChanges(int64_t* rows);

  private:
    std::vector<int> m_nodes;
    std::shared_ptr<std::vector<int64_t>> m_changes; // The traces may outlive the probe
};

} // namespace ns3::peco
