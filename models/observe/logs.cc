// SPDX-License-Identifier: GPL-2.0-only

#include "logs.h"

namespace ns3::peco::logs
{

LogComponent election("PecoElection", __FILE__);
LogComponent verdicts("PecoVerdicts", __FILE__);
LogComponent energy("PecoEnergy", __FILE__);
LogComponent radio("PecoRadio", __FILE__);

} // namespace ns3::peco::logs
