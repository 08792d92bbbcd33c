// SPDX-License-Identifier: GPL-2.0-only

#include "../application/sensor-application.h"
#include "trace-files.h"

#ifdef PECO_HAS_NETANIM
#include "ns3/animation-interface.h"
#endif

namespace ns3::peco
{

#ifdef PECO_HAS_NETANIM

namespace
{

/// In the order of Status.
const uint8_t COLOURS[][3] =
    {{240, 228, 66}, {204, 121, 167}, {230, 159, 0}, {0, 158, 115}, {86, 180, 233}, {60, 60, 60}};

} // namespace

bool
TraceFiles::HasNetAnim()
{
    return true;
}

void
TraceFiles::OpenNetAnim(const NodeContainer& nodes,
                        const std::string& path,
                        double nodeSizeM,
                        double pollS)
{
    m_animation = std::make_shared<AnimationInterface>(path);
    m_animation->SkipPacketTracing();
    m_animation->SetStopTime(Time::Max());
    m_animation->SetMobilityPollInterval(pollS > 0 ? Seconds(pollS) : Days(10000));
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const uint32_t id = nodes.Get(i)->GetId();
        m_animation->UpdateNodeSize(id, nodeSizeM, nodeSizeM);
        SensorApplication::Of(id)->TraceConnectWithoutContext(
            "Status",
            Callback<void, Status, Status>([animation = m_animation.get(), id](Status, Status now) {
                const uint8_t* colour = COLOURS[static_cast<int>(now)];
                animation->UpdateNodeColor(id, colour[0], colour[1], colour[2]);
            }));
    }
}

void
TraceFiles::Label(uint32_t node, const std::string& label)
{
    m_animation->UpdateNodeDescription(node, label);
}

#else

bool
TraceFiles::HasNetAnim()
{
    return false;
}

void
TraceFiles::OpenNetAnim(const NodeContainer&, const std::string&, double, double)
{
    throw std::logic_error("this ns-3 has no netanim module");
}

void
TraceFiles::Label(uint32_t, const std::string&)
{
    throw std::logic_error("this ns-3 has no netanim module");
}

#endif

} // namespace ns3::peco
