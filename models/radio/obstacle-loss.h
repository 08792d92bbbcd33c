// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "ns3/propagation-loss-model.h"
#include "ns3/vector.h"

#include <vector>

namespace ns3::peco
{

/// A fixed loss for each obstacle that the straight line between two nodes passes through.
class ObstacleLossModel : public PropagationLossModel
{
  public:
    static TypeId GetTypeId();
    static Ptr<ObstacleLossModel> Make(double lossDb);

    /// Takes x and y at the start and at the end of each of the obstacle's edges.
    void AddObstacle(const std::vector<double>& edges);

  private:
    struct Obstacle
    {
        std::vector<double> edges;
        Vector2D low;
        Vector2D high;

        bool IsCrossedBy(const Vector& from, const Vector& to) const;
    };

    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    double m_lossDb{0};
    std::vector<Obstacle> m_obstacles;
};

} // namespace ns3::peco
