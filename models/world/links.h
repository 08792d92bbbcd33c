// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "../radio/obstacle-loss.h"

#include "ns3/node-container.h"

#include <string>

namespace ns3::peco
{

/// The radio channel. With a path-loss exponent of zero it is a disk of rangeM.
struct ChannelConfig
{
    double rangeM{10};
    double pathLossExponent{0};
    double shadowingDb{0};
    double nakagamiM{0};
    double txPowerDbm{0};
    double frameLoss{0};
    double stockMaxLossDb{0}; ///< If set, lr-wpan uses ns-3's own channel with this MaxLossDb
    Ptr<ObstacleLossModel> obstacles;

    /// Python cannot assign a Ptr to a member.
    void SetObstacles(Ptr<ObstacleLossModel> model)
    {
        obstacles = model;
    }
};

/// The transmit power at which the mean signal at rangeM is the weakest that the link decodes.
double PowerForRangeDbm(const std::string& link, const ChannelConfig& config);

/// Gives each node a device of the link "ideal", "lr-wpan" or "wifi". Returns the streams used.
int64_t InstallLink(const NodeContainer& nodes,
                    const std::string& link,
                    const ChannelConfig& config,
                    int64_t stream);

} // namespace ns3::peco
