// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "ns3/wifi-phy.h"

namespace ns3::peco
{

/**
 * Makes any WifiRadioEnergyModel on the PHY safe beside a sensor, and says whether there is one.
 *
 * Left alone, it aborts when it switches off a radio that is off, or has used more than the source
 * began with. It also goes by its own forecast of when the source will be empty.
 */
bool TameEnergyModel(Ptr<WifiPhy> phy, bool isSwitchedByProtocol);

/// The model never leaves its off state by itself, and would bill nothing after the first sleep.
void ResumeFromOff(Ptr<WifiPhy> phy);

} // namespace ns3::peco
