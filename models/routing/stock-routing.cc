// SPDX-License-Identifier: GPL-2.0-only

#include "stock-routing.h"

#include "../bridge/dispatcher.h"
#include "../radio/frame-tag.h"

namespace ns3::peco
{

std::shared_ptr<StockRouting>
StockRouting::Install(const NodeContainer& nodes,
                      const std::string& routing,
                      int token,
                      int64_t stream)
{
    return routing == "zigbee" ? InstallZigbee(nodes, token)
                               : InstallIpRouting(nodes, routing, token, stream);
}

void
StockRouting::Deliver(int token, Ptr<const Packet> report)
{
    const int size = report->CopyData(SharedBytes(), SHARED_BYTES);
    Dispatch(Event::Call, token, FrameTag::Of(report).hops, size);
}

} // namespace ns3::peco
