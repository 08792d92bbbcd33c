// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "ns3/mobility-model.h"

#include <vector>

namespace ns3::peco
{

/// For each of some fixed nodes, the others within range, in rising order. Linear in their number.
std::vector<std::vector<uint32_t>> FindNeighbours(const std::vector<Ptr<MobilityModel>>& places,
                                                  double rangeM);

} // namespace ns3::peco
