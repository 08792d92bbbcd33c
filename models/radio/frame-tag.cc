// SPDX-License-Identifier: GPL-2.0-only

#include "frame-tag.h"

namespace ns3::peco
{

NS_OBJECT_ENSURE_REGISTERED(FrameTag);

TypeId
FrameTag::GetTypeId()
{
    static TypeId tid = TypeId("ns3::peco::FrameTag")
                            .SetParent<Tag>()
                            .SetGroupName("Peco")
                            .AddConstructor<FrameTag>();
    return tid;
}

TypeId
FrameTag::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
FrameTag::GetSerializedSize() const
{
    return 8;
}

void
FrameTag::Serialize(TagBuffer buffer) const
{
    buffer.WriteU16(sender);
    buffer.WriteU16(hops);
    buffer.WriteU32(bits);
}

void
FrameTag::Deserialize(TagBuffer buffer)
{
    sender = buffer.ReadU16();
    hops = buffer.ReadU16();
    bits = buffer.ReadU32();
}

void
FrameTag::Print(std::ostream& os) const
{
    os << "sender=" << sender << " hops=" << hops << " bits=" << bits;
}

} // namespace ns3::peco
