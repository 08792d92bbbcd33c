// SPDX-License-Identifier: GPL-2.0-only

#include "obstacle-loss.h"

#include "ns3/mobility-model.h"

#include <algorithm>

namespace ns3::peco
{

NS_OBJECT_ENSURE_REGISTERED(ObstacleLossModel);

TypeId
ObstacleLossModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::peco::ObstacleLossModel")
                            .SetParent<PropagationLossModel>()
                            .SetGroupName("Peco");
    return tid;
}

Ptr<ObstacleLossModel>
ObstacleLossModel::Make(double lossDb)
{
    auto model = CreateObject<ObstacleLossModel>();
    model->m_lossDb = lossDb;
    return model;
}

void
ObstacleLossModel::AddObstacle(const std::vector<double>& edges)
{
    Obstacle obstacle{edges, {INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (std::size_t i = 0; i + 1 < edges.size(); i += 2)
    {
        obstacle.low = {std::min(obstacle.low.x, edges[i]), std::min(obstacle.low.y, edges[i + 1])};
        obstacle.high = {std::max(obstacle.high.x, edges[i]),
                         std::max(obstacle.high.y, edges[i + 1])};
    }
    m_obstacles.push_back(obstacle);
}

bool
ObstacleLossModel::Obstacle::IsCrossedBy(const Vector& from, const Vector& to) const
{
    if (std::max(from.x, to.x) < low.x || std::min(from.x, to.x) > high.x ||
        std::max(from.y, to.y) < low.y || std::min(from.y, to.y) > high.y)
    {
        return false;
    }
    auto isLeftOf = [](double x, double y, double x0, double y0, double x1, double y1) {
        return (x1 - x0) * (y - y0) > (y1 - y0) * (x - x0);
    };
    for (const double* e = edges.data(); e + 3 < edges.data() + edges.size(); e += 4)
    {
        if (isLeftOf(e[0], e[1], from.x, from.y, to.x, to.y) !=
                isLeftOf(e[2], e[3], from.x, from.y, to.x, to.y) &&
            isLeftOf(from.x, from.y, e[0], e[1], e[2], e[3]) !=
                isLeftOf(to.x, to.y, e[0], e[1], e[2], e[3]))
        {
            return true;
        }
    }
    return false;
}

double
ObstacleLossModel::DoCalcRxPower(double txPowerDbm,
                                 Ptr<MobilityModel> a,
                                 Ptr<MobilityModel> b) const
{
    const Vector from = a->GetPosition();
    const Vector to = b->GetPosition();
    const auto crossed = std::ranges::count_if(m_obstacles, [&](const Obstacle& obstacle) {
        return obstacle.IsCrossedBy(from, to);
    });
    return txPowerDbm - m_lossDb * crossed;
}

int64_t
ObstacleLossModel::DoAssignStreams(int64_t)
{
    return 0;
}

} // namespace ns3::peco
