// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "ns3/tag.h"

namespace ns3::peco
{

/// Bookkeeping that travels with a frame and takes no airtime. Protocols cannot read it.
class FrameTag : public Tag
{
  public:
    static TypeId GetTypeId();
    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(TagBuffer buffer) const override;
    void Deserialize(TagBuffer buffer) override;
    void Print(std::ostream& os) const override;

    uint16_t sender{0};
    uint16_t hops{0}; ///< How many nodes have sent this packet
    uint32_t bits{0}; ///< The size that is billed for each bit
};

} // namespace ns3::peco
