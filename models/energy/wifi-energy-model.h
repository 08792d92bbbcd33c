// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "ns3/energy-source.h"
#include "ns3/wifi-phy.h"

namespace ns3::peco
{

/**
 * Makes the PHY's WifiRadioEnergyModel safe beside a sensor, if it draws on the sensor's source.
 * Returns whether there is such a model.
 *
 * Left alone, it aborts when it switches off a radio that is off, or has used more than the source
 * began with. It also goes by its own forecast of when the source will be empty.
 */
bool TameEnergyModel(Ptr<WifiPhy> phy, Ptr<energy::EnergySource> source, bool isSwitchedByProtocol);

/// The source that the PHY's model draws on, or null if it has no model.
Ptr<energy::EnergySource> SourceOfEnergyModel(Ptr<WifiPhy> phy);

/// The model never leaves its off state by itself, and would bill nothing after the first sleep.
void ResumeFromOff(Ptr<WifiPhy> phy);

} // namespace ns3::peco
