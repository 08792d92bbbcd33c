// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "ns3/node-container.h"

#include <string>

namespace ns3::peco
{

/**
 * Puts ns-3's IP stack and "aodv", "olsr", "dsdv" or "mesh-under" on nodes with a
 * SensorApplication.
 *
 * The stack sits on a virtual device that reaches the radio only while the node is reporting: stock
 * protocols know nothing of sleep or death. The last node is the sink. Each report that reaches it
 * becomes an Event::Call of the token, with the report's hops and size. Returns the streams used.
 */
int64_t InstallStockRouting(const NodeContainer& nodes,
                            const std::string& routing,
                            int token,
                            int64_t stream);

/// Sends one UDP datagram from a node to the sink.
void SendToSink(uint32_t node, const std::string& report);

} // namespace ns3::peco
